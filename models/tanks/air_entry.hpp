#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "engine/network/air_holder.hpp"
#include "models/framework/builder.hpp"
#include "models/laws/root.hpp"
#include "models/laws/stored_volume.hpp"

namespace surge {

/// A tank or a vessel whose air follows its water into the main. That air then holds the node at
/// H = elevation + its gauge head, and the store takes no water until it has all come back.
///
/// Beside its equation, `Store` has:
///   open_to_air                          whether its air is the atmosphere
///   water_left()                         before its air can enter the main, m3
///   air_head(air_in_main, step)          its air's gauge head with so much of it in the main, m
///   set_air_in_main(volume)              after a step
///   add_gas(volume, free_air)            as AirHolder::add_air
///   model_air_entry()                    tells it not to warn that the air is left out
template <class Store>
class WithAirEntry final : public Store, private AirHolder {
 public:
  WithAirEntry(Store store, double elevation) : Store(std::move(store)), elevation_(elevation) {
    Store::model_air_entry();
  }

  std::unique_ptr<Element> clone() const override { return std::make_unique<WithAirEntry>(*this); }
  AirHolder* air_holder() override { return this; }

  Dual residual(const Iterate& iterate) const override {
    if (iterate.steady() || !lets_air_in()) return Store::residual(iterate);
    Iterate into_store = iterate;
    into_store.flow = iterate.flow - air_.sum() / iterate.step;
    const Dual air = max(air_.after(-iterate.step * iterate.flow), 0);
    return min(iterate.from - elevation_ - Store::air_head(air, iterate.step), Store::residual(into_store));
  }

  void commit(const Iterate& solved, Log& log) override {
    Store::commit(lets_air_in() ? commit_air(solved, log) : solved, log);
    // The air must be able to follow within the very step in which the water runs out.
    nearly_empty_ = Store::water_left() <= std::max(0.0, -3 * solved.step * solved.flow.value);
  }

  std::optional<HeadRange> idle_heads() const override { return lets_air_in() ? std::nullopt : Store::idle_heads(); }
  double volume_taken() const override { return Store::volume_taken() - air_.amount() + given_air_; }

 private:
  /// m. Less suction than this is the solver's rounding.
  static constexpr double least_suction = 1e-6;

  bool lets_air_in() const { return air_.sum() > 0 || nearly_empty_; }

  /// Returns the solution with the store's own share of the flow.
  Iterate commit_air(const Iterate& solved, Log& log) {
    Iterate into_store = solved;
    into_store.flow = flow_into_store(solved);
    const double to_air = solved.flow.value - into_store.flow.value;
    const bool all_back = solved.impedance * (air_.sum() / solved.step - to_air) < least_suction;
    if (all_back) into_store.flow = solved.flow - air_.sum() / solved.step;
    if (all_back != (air_.sum() == 0)) {
      log.event(all_back ? EventType::air_out : EventType::air_in,
                all_back ? "has all its air back from the main" : "lets its air into the main");
    }
    air_.add(all_back ? -air_.sum() : -solved.step * to_air);
    Store::set_air_in_main(air_.amount());
    return into_store;
  }

  /// What the store's own equation gives at the solved head.
  double flow_into_store(const Iterate& solved) const {
    const auto excess = [&](const Dual& flow, const Dual& head) {
      return -Store::residual({head, 0, flow, solved.impedance, solved.time, solved.step});
    };
    return solve_for(excess, solved.from.value, {-infinity, infinity, 0, 1e-8}).value;
  }

  AirHolder::Traits air_traits() const override { return {.open = Store::open_to_air, .holds_water = true}; }
  double air_in_main() const override { return air_.sum(); }
  void add_air(double volume, double free_air) override {
    Store::add_gas(volume, free_air);
    given_air_ += air_.shift(volume);
    Store::set_air_in_main(air_.amount());
  }

  double elevation_;
  StoredVolume air_;  ///< in the main, m3
  bool nearly_empty_ = false;
  double given_air_ = 0;  ///< by `add_air`, m3
};

/// For the item being built. If air pockets stay at a point, the store just stops giving water instead.
template <class Store>
std::shared_ptr<Element> with_air_entry(Store store, const Builder& builder) {
  if (builder.conventions().air_pockets == PocketModel::point) return std::make_shared<Store>(std::move(store));
  return std::make_shared<WithAirEntry<Store>>(std::move(store), builder.elevation(builder.site()));
}

/// For such a store, when it "drains" or "empties".
inline void warn_that_air_is_left_out(std::string_view verb, Log& log) {
  log.warn(
      {"{}. The run takes no more water from it, but leaves out the air that would then enter the main, so later "
       "heads are uncertain",
       verb});
}

}  // namespace surge
