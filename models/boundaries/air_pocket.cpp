#include "engine/network/air_holder.hpp"
#include "models/framework/builder.hpp"
#include "models/laws/air_in_main.hpp"
#include "models/laws/residuals.hpp"
#include "models/laws/root.hpp"
#include "models/laws/stored_volume.hpp"
#include "models/laws/trapped_air.hpp"

namespace surge {
namespace {

/// Air that is trapped in the main with no vent: H = elevation + its gauge head, and p V^n = constant.
class AirPocket final : public Cloneable<AirPocket>, private AirHolder {
 public:
  AirPocket(const Fields& fields, const Builder& builder)
      : elevation_(builder.elevation(builder.site())),
        atmosphere_(builder.fluid().atmospheric_head()),
        vapour_head_(builder.fluid().vapour_head()),
        spreads_(builder.conventions().air_pockets == PocketModel::spreading),
        pocket_warning_(builder),
        air_(fields.number("polytropic_exponent")),
        volume_(fields.number("volume")),
        given_volume_(volume_.sum()) {}

  Dual residual(const Iterate& iterate) const override {
    if (iterate.steady() || volume_.sum() == 0) return shut(iterate);
    const auto excess = [&](const Dual& flow, const Dual& given) {
      const Dual gas_head = atmosphere_ * (air_.pressure(volume_.after(-iterate.step * flow)) - 1);
      return iterate.impedance * flow + elevation_ + gas_head - given;
    };
    const double most = (1 - 1e-6) * volume_.sum() / iterate.step;  // it would leave the air almost no volume
    const Bracket search{-infinity, most, iterate.flow.value, inner_flow_tolerance};
    return fixed_flow(iterate, solve_for(excess, no_flow_head(iterate), search));
  }

  void start(const Iterate& steady, Log& log) override {
    const double pressure_head = steady.from.value - elevation_;
    if (pressure_head <= vapour_head_)
      log.refuse("", "is so far above the grade line that the water would boil", "raise the head, or set it lower");
    if (std::abs(pressure_head) < still_head)
      log.assume("it starts at atmospheric pressure, since no flow or reservoir sets another");
    air_.set(volume_.amount(), 1 + pressure_head / atmosphere_);
  }

  void commit(const Iterate& solved, Log& log) override {
    if (volume_.sum() > 0) volume_.add(-solved.step * solved.flow.value);
    pocket_warning_.check(volume_.amount(), log);
  }

  std::vector<Quantity> quantities() const override { return {{"air_volume", "m3"}, {"flow", "m3/s"}}; }
  void read(double flow, const Readings& /*now*/, std::span<double> values) const override {
    values[0] = volume_.amount();
    values[1] = flow;
  }
  double resting_head() const override { return elevation_; }
  double volume_taken() const override { return given_volume_ - volume_.amount(); }
  AirHolder* air_holder() override { return spreads_ ? this : nullptr; }

 private:
  AirHolder::Traits air_traits() const override { return {}; }
  double air_in_main() const override { return volume_.sum(); }
  void add_air(double volume, double free_air) override {
    const double before = volume_.amount(), added = volume_.shift(volume);
    air_.add(before, added, free_air);
    given_volume_ += added;
  }

  double elevation_, atmosphere_, vapour_head_;  ///< m
  bool spreads_;
  PocketSizeWarning pocket_warning_;

  TrappedAir air_;
  StoredVolume volume_;
  double given_volume_;  ///< at the start and by `add_air`, m3
};

void build_air_pocket(Fields& fields, Builder& builder) { builder.add(std::make_shared<AirPocket>(fields, builder)); }

}  // namespace

Model air_pocket_model() {
  const Keys keys{
      Key::quantity("volume", Dimension::volume, above_zero(1e6),
                    "of the air in the initial state, at its pressure there")
          .required(),
      Key::number("polytropic_exponent", between(1, 1.4), "1 for slow changes, 1.4 for quick ones")
          .by_default(1.2)
          .assumed("", when::transient),
  };
  return {
      .kind = "air_pocket",
      .family = Family::device,
      .summary = "Air that is trapped in the main, at a summit or a dead end, with no vent.",
      .keys = device_keys() + keys,
      .build = build_air_pocket,
      .examples = {"volume = \"50 L\""},
  };
}

}  // namespace surge
