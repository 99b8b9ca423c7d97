#include "engine/network/air_holder.hpp"
#include "models/framework/builder.hpp"
#include "models/laws/air_in_main.hpp"
#include "models/laws/residuals.hpp"
#include "models/laws/stored_volume.hpp"

namespace surge {
namespace {

/// An open end at atmospheric pressure. When the column draws back, air follows it, and nothing is discharged until
/// that air is out again.
class Outfall final : public Cloneable<Outfall>, private AirHolder {
 public:
  Outfall(Fields& fields, const Builder& builder)
      : elevation_(builder.elevation(builder.site())),
        spreads_(builder.conventions().air_pockets == PocketModel::spreading),
        initial_water_level_(read_initial_water_level(fields, builder)),
        pocket_warning_(builder) {}

  Dual residual(const Iterate& iterate) const override {
    const Dual pressure = iterate.from - elevation_;
    return iterate.steady() ? forward_only(iterate, pressure) : pressure;
  }

  void start(const Iterate& steady, Log& log) override {
    discharge_ = steady.flow.value;
    if (steady.from.value >= elevation_ - still_head) return;
    log.refuse("",
               Message("is at {:.2f}, above the steady head of {:.2f}, so the water would not reach it",
                       Figure{elevation_, "m"}, Figure{steady.from.value, "m"}),
               "lower it or raise the head; or, if the end is to stay dry, leave that pipe out");
  }

  void commit(const Iterate& solved, Log& log) override {
    const bool was_full = air_.sum() == 0;
    const double flow = solved.flow.value;
    if (was_full && !flows_backward(solved)) {
      discharge_ = flow;
      return;
    }
    discharge_ = std::max(0.0, flow - air_.sum() / solved.step);
    air_.add(-solved.step * flow);
    pocket_warning_.check(air_.amount(), log);
    if (was_full) log.event(EventType::air_in, "draws in air");
    if (air_.sum() == 0) log.event(EventType::air_out, "runs full again");
  }

  std::vector<Quantity> quantities() const override { return {{"flow", "m3/s"}, {"air_volume", "m3"}}; }
  void read(double /*flow*/, const Readings& /*now*/, std::span<double> values) const override {
    values[0] = discharge_;
    values[1] = air_.amount();
  }
  double resting_head() const override { return elevation_; }
  AirHolder* air_holder() override { return spreads_ ? this : nullptr; }

 private:
  AirHolder::Traits air_traits() const override {
    return {.vents = true, .open = true, .discharges = true, .initial_water_level = initial_water_level_};
  }
  double air_in_main() const override { return air_.sum(); }
  void add_air(double volume, double /*free_air*/) override { air_.shift(volume); }

  double elevation_;
  bool spreads_;
  double initial_water_level_;
  PocketSizeWarning pocket_warning_;
  StoredVolume air_;
  double discharge_ = 0;
};

void build_outfall(Fields& fields, Builder& builder) {
  builder.own_node().elevation = fields.number_or("elevation", unknown);
}

void build_device(Fields& fields, Builder& builder) { builder.add(std::make_shared<Outfall>(fields, builder)); }

}  // namespace

Model outfall_model() {
  const Key elevation =
      Key::quantity("elevation", Dimension::length, plausible::level, "of the open end; default: the profile's end")
          .unlisted(because::needed);
  return {
      .kind = "outfall",
      .family = Family::node,
      .summary = "A free discharge. It never feeds the pipe: when the column draws back, air follows.",
      .keys = Keys{elevation, initial_water_level_key()} + node_keys(),
      .build = build_outfall,
      .examples = {"elevation = \"49 m\""},
      .traits = {.discharges_freely = true},
      .build_device = build_device,
  };
}

}  // namespace surge
