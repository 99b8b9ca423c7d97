// A sump whose level follows what flows in and what is pumped out. With Q the flow from the pipes and pumps into it:
//
//     area(level) d(level)/dt = inflow + Q - spill

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "models/framework/builder.hpp"
#include "models/laws/residuals.hpp"
#include "models/laws/stored_volume.hpp"
#include "models/tanks/tank_shape.hpp"

namespace surge {
namespace {

class WetWell final : public Cloneable<WetWell> {
 public:
  WetWell(const Fields& fields, const Builder& builder)
      : shape_(TankShape::read(fields)),
        inflow_(fields.has("inflow_schedule") ? builder.curve("inflow_schedule")
                                              : Curve::constant(fields.number("inflow"))),
        capacity_(fields.has("top") ? shape_.volume(fields.number("top")) : infinity),
        water_(shape_.volume(fields.number("level"))),
        initial_volume_(water_.amount()),
        level_(fields.number("level")),
        step_inflow_(inflow_.at(0)) {}

  /// An empty well gives no more than flows into it.
  Dual residual(const Iterate& iterate) const override {
    if (iterate.steady()) return iterate.from - level_;
    const Dual volume = water_.after(iterate.step * (iterate.flow + step_inflow_));
    const double most_drawn = std::max(0.0, water_.sum() / iterate.step + step_inflow_);
    return max(iterate.from - shape_.level(min(volume, capacity_)), fixed_flow(iterate, -most_drawn));
  }

  void prepare(double time, double step, const Readings& /*last*/) override {
    step_inflow_ = inflow_.at(time - step / 2);
  }

  void commit(const Iterate& solved, Log& log) override {
    const double added = solved.step * (solved.flow.value + step_inflow_);
    const double spilled = std::max(0.0, water_.sum() + added - capacity_), before = water_.sum();
    water_.add(added - spilled);
    from_outside_ += water_.sum() - before - solved.step * solved.flow.value;
    level_ = shape_.level(water_.amount()).value;
    if (spilled > 0 && spill_ == 0) log.event(EventType::spill, "floods");
    spill_ = spilled / solved.step;
    const bool was_dry = std::exchange(dry_, water_.sum() <= (dry_ ? 1e-3 : 1e-9) * initial_volume_);
    if (!dry_ || was_dry) return;
    log.event(EventType::empty, "runs dry");
    log.warn(
        "runs dry. A real pump would draw air and lose its prime, which is not modelled, so later results are "
        "uncertain");
  }

  std::vector<Quantity> quantities() const override {
    return {{"level", "m"}, {"flow", "m3/s"}, {"inflow", "m3/s"}, {"spill", "m3/s"}};
  }
  void read(double flow, const Readings& /*now*/, std::span<double> values) const override {
    values[0] = level_;
    values[1] = flow;
    values[2] = step_inflow_;
    values[3] = spill_;
  }

  double acts_until() const override { return inflow_.last_change(); }
  double volume_taken() const override { return water_.sum() - initial_volume_ - from_outside_; }

 private:
  TankShape shape_;
  Curve inflow_;
  double capacity_;  ///< m3, up to its top

  StoredVolume water_;
  double initial_volume_;
  double level_, step_inflow_, spill_ = 0;
  double from_outside_ = 0;  ///< the inflow less the spill so far, m3
  bool dry_ = false;
};

void build_wet_well(Fields& fields, Builder& builder) {
  TankShape::need_size(fields);
  if (!fields.has("shape")) fields.need("bottom", "a well with no shape");
  if (!fields.valid()) return;
  const double level = fields.number("level"), bottom = TankShape::read_bottom(fields);
  if (level <= bottom)
    fields.reject("level", {"is not above the bottom, at {:g}", Figure{bottom, "m"}}, "give both as elevations");
  if (level > fields.number_or("top", infinity))
    fields.reject_pair("level", "top", "is above the top", "give both as elevations");
  Node& node = builder.own_node();
  node.well_level = level;
  node.elevation = fields.number_or("elevation", unknown);
  builder.default_elevation(bottom, "at its bottom");
}

void build_well_itself(Fields& fields, Builder& builder) { builder.add(std::make_shared<WetWell>(fields, builder)); }

Storage storage_of_well(const Fields& fields, double /*elevation*/) {
  return {.floor = TankShape::read_bottom(fields), .crest = fields.number_or("top", unknown)};
}

}  // namespace

Model wet_well_model() {
  using enum Dimension;
  const Keys keys{
      Key::quantity("level", length, plausible::level, "of the water at the start; the steady state holds it")
          .required(),
      Key::quantity("area", area, above_zero(1e9), "in plan").unlisted(because::needed),
      Key::quantity("diameter", length, above_zero(1e4), "of a round well, in place of `area`")
          .unlisted(because::needed),
      TankShape::key(),
      Key::quantity("bottom", length, plausible::level,
                    "the level at which it runs dry, such as the pumps' least submergence; a `shape` gives it too")
          .unlisted(because::needed),
      Key::quantity("top", length, plausible::level, "the level at which it floods, and spills what it cannot hold")
          .assumed("it never floods, however high the water rises", when::transient),
      Key::quantity("inflow", flow, plausible::flow, "from outside the pipes; negative for a draw-off")
          .by_default(0)
          .assumed("", when::transient),
      Key::schedule("inflow_schedule", {"inflow", flow, plausible::flow},
                    "the inflow against time, in place of `inflow`")
          .unlisted("`inflow` gives it"),
      Key::quantity("elevation", length, plausible::level,
                    "of the pipe's or the pump's mouth; default: the profile's end, else the bottom")
          .assumed_by_model("no elevation"),
  };
  return {.kind = "wet_well",
          .family = Family::node,
          .summary = "A sump or a tank whose level rises with its inflow and falls as it is pumped.",
          .keys = keys + node_keys(),
          .alternatives = {{{"area"}, {"diameter"}, {"shape"}}, {{"inflow"}, {"inflow_schedule"}}},
          .build = build_wet_well,
          .examples = {"level = \"49 m\"\narea = \"7 m2\"\nbottom = \"46 m\"\ntop = \"52 m\"\nelevation = \"0 m\""},
          .traits = {.stores_water = storage_of_well},
          .build_device = build_well_itself};
}

}  // namespace surge
