#include "models/framework/builder.hpp"
#include "models/laws/residuals.hpp"

namespace surge {
namespace {

class Gauge : public Cloneable<Gauge> {
 public:
  explicit Gauge(const Builder& builder)
      : node_(builder.site()), elevation_(builder.elevation(node_)), unit_weight_(builder.fluid().unit_weight()) {}

  Dual residual(const Iterate& iterate) const override { return shut(iterate); }
  bool passive() const override { return true; }
  std::vector<Quantity> quantities() const override { return {{"head", "m"}, {"flow", "m3/s"}, {"pressure", "Pa"}}; }
  void read(double /*flow*/, const Readings& now, std::span<double> values) const override {
    values[0] = now.head(node_);
    values[1] = now.flow(node_);
    values[2] = unit_weight_ * (values[0] - elevation_);
  }

 private:
  int node_;
  double elevation_, unit_weight_;
};

void build_gauge(Fields& /*fields*/, Builder& builder) { builder.add(std::make_shared<Gauge>(builder)); }

/// They change nothing in a run: `compare` and `calibrate` read them.
Keys logger_keys() {
  constexpr std::string_view from_file = "the file gives it, and a comparison lists what was read";
  return {Key::text("measured", "a logger's file, for [compare and calibrate](comparing.md)")
              .unlisted(because::no_such_thing),
          Key::text("measured_column", "its column of readings: a heading, or a number from 1").unlisted(from_file),
          Key::text("measured_unit", "the unit of the readings, in place of the file's").unlisted(from_file),
          Key::choice("measured_as", {"pressure", "absolute pressure", "head"},
                      "what the readings are, in place of what the heading says")
              .unlisted(from_file),
          Key::quantity("measured_offset", Dimension::length, plausible::level,
                        "a head to add to the readings, such as the transducer's height above the pipe's centre")
              .unlisted(because::no_such_thing),
          Key::quantity("measured_shift", Dimension::time, between(-1e9, 1e9),
                        "the logger's time at the start of the run; else it is found")
              .unlisted("it is found, and given with the comparison")};
}

}  // namespace

Model gauge_model() {
  return {"gauge",
          Family::device,
          "Records the head, the flow and the pressure at a point.",
          device_keys() + logger_keys(),
          {},
          build_gauge,
          {""},
          Traits{.prominence = Traits::Prominence::low}};
}

}  // namespace surge
