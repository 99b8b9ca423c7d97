#include "engine/simd/kernel.hpp"

#include "engine/output/run_result.hpp"
#include "engine/simd/prefetch.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/simd/kernel.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include "engine/simd/bands-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace surge::kernel::HWY_NAMESPACE {
namespace {

/// Advances the terms of unsteady friction, and takes their loss off the flow term.
HWY_INLINE void advance_shear(const WallHistory& history, WallHistory::Band* state, std::size_t lane, const Rows& d,
                              Rows& flow_term) {
  Rows change;
  each_row([&](int k) HWY_ATTR {
    change[k] = hn::Sub(d[k], load((*state)[k], lane));
    store(d[k], (*state)[k], lane);
    flow_term[k] = hn::NegMulAdd(load(history.instant, lane), change[k], flow_term[k]);
  });
  for (const WallHistory::Shear& term : history.shear) {
    const Vector decay = load(term.decay, lane), gain = load(term.gain, lane);
    WallHistory::Band& values = *++state;
    each_row([&](int k) HWY_ATTR {
      const Vector y = hn::MulAdd(decay, load(values[k], lane), hn::Mul(gain, change[k]));
      store(y, values[k], lane);
      flow_term[k] = hn::Sub(flow_term[k], y);
    });
  }
}

/// Lowers the head by what the wall takes up in this step: h = h_free - (sum of the changes of e) / 2, solved for h.
HWY_INLINE void yield_to_creep(const WallHistory& history, const WallHistory::Band* state, std::size_t lane,
                               Rows& head) {
  for (const WallHistory::Creep& term : history.creep) {
    const Vector half_rate = hn::Mul(all(0.5), load(term.rate, lane));
    each_row([&](int k) HWY_ATTR { head[k] = hn::MulAdd(half_rate, load((*state)[k], lane), head[k]); });
    ++state;
  }
  each_row([&](int k) HWY_ATTR { head[k] = hn::Mul(head[k], load(history.stiffness, lane)); });
}

HWY_INLINE void advance_creep(const WallHistory& history, WallHistory::Band* state, std::size_t lane,
                              const Rows& head) {
  for (const WallHistory::Creep& term : history.creep) {
    const Vector rate = load(term.rate, lane), yield = load(term.yield, lane);
    each_row([&](int k) HWY_ATTR {
      const Vector e = load((*state)[k], lane);
      store(hn::MulAdd(rate, hn::MulSub(yield, head[k], e), e), (*state)[k], lane);
    });
    ++state;
  }
}

/// Updates a band's highest heads, or with a `Sign` of -1 its lowest, with their times and the band's bound.
template <int Sign>
HWY_INLINE void move_extremes(Extreme* extremes, Block& bound, std::size_t lane, const Rows& head, double time) {
  Rows moved;
  each_row([&](int k) HWY_ATTR {
    const Vector before = load(extremes[k].head, lane);
    const auto passed = Sign > 0 ? hn::Gt(head[k], before) : hn::Lt(head[k], before);
    moved[k] = hn::IfThenElse(passed, hn::Add(head[k], all(Sign * extreme_margin)), before);
    store(moved[k], extremes[k].head, lane);
    store(hn::IfThenElse(passed, all(time), load(extremes[k].time, lane)), extremes[k].time, lane);
  });
  store(Sign > 0 ? lowest(moved) : highest(moved), bound, lane);
}

HWY_INLINE void note_cavities(const Cavity* cavities, Block* largest, Bundle& bundle, std::size_t lane,
                              const Rows& head_above_vapour, Vector separates_below) {
  each_row([&](int k) HWY_ATTR {
    const Vector size = hn::Sub(load(cavities[k].filled_head, lane), load(cavities[k].vapour_head, lane));
    store(hn::Max(load(largest[k], lane), hn::IfThenElseZero(hn::Lt(head_above_vapour[k], separates_below), size)),
          largest[k], lane);
  });
  const auto parted = hn::Lt(lowest(head_above_vapour), separates_below);
  store(hn::IfThenElse(parted, all(1), load(bundle.separated, lane)), bundle.separated, lane);
}

/// A bundle's constants in some of its lanes.
struct Constants {
  Vector resistance, steady_loss, gas, four_gas;
  Vector separates_below;  ///< the `head_above_vapour` at which y is down to `separation_margin`
};

HWY_INLINE Constants constants_of(const Bundle& bundle, std::size_t lane) {
  const Vector gas = load(bundle.gas, lane);
  return {load(bundle.resistance, lane), load(bundle.steady_loss, lane), gas, hn::Mul(all(4), gas),
          hn::NegMulAdd(gas, all(1 / separation_margin), all(separation_margin))};
}

/// With x = y - w, the cavity law's w is gas x / (x^2 + gas), within a share (gas / x^2)^2 of itself. Where that share
/// is under 1e-6 in a whole band, this does the work of `yield_to_cavities` and returns true.
HWY_INLINE bool yield_without_root(Cavity* cavities, std::size_t lane, Vector gas, Rows& head, const Rows& x) {
  const Vector least = lowest(x);
  if (!hn::AllTrue(tag, hn::Gt(hn::Mul(least, hn::Abs(least)), hn::Mul(all(1000), gas)))) return false;
  each_row([&](int k) HWY_ATTR {
    const Vector filled =
        hn::MulAdd(gas, hn::Div(x[k], hn::MulAdd(x[k], x[k], gas)), load(cavities[k].vapour_head, lane));
    store(filled, cavities[k].filled_head, lane);
    head[k] = hn::Add(filled, x[k]);
  });
  return true;
}

/// Turns each free head into the head over its cavity. `head_above_vapour` takes y - w of the cavity law: what is
/// left above vapour pressure once the cavity is filled, or if negative how far the head falls short of filling it.
template <Cavitation Model>
HWY_INLINE void yield_to_cavities(Cavity* cavities, std::size_t lane, const Constants& given, Rows& head,
                                  Rows& head_above_vapour) {
  each_row([&](int k) HWY_ATTR { head_above_vapour[k] = hn::Sub(head[k], load(cavities[k].filled_head, lane)); });
  if constexpr (Model == Cavitation::gas && division_beats_root) {
    if (yield_without_root(cavities, lane, given.gas, head, head_above_vapour)) return;
  }
  each_row([&](int k) HWY_ATTR {
    head[k] = add_cavity_root<Model>(load(cavities[k].vapour_head, lane), head_above_vapour[k], given.four_gas);
  });
  each_row([&](int k) HWY_ATTR { store(hn::Sub(head[k], head_above_vapour[k]), cavities[k].filled_head, lane); });
}

/// One step of a band's points, by the equations in kernel.hpp. Returns whether the column is parted at any.
template <Cavitation Model, bool HasFit, bool HasHistory>
HWY_INLINE bool advance_band(const TileArrays& points, Bundle& bundle, const Constants& given, std::ptrdiff_t band,
                             std::size_t lane, double time) {
  constexpr bool cavitates = Model != Cavitation::off;
  const std::ptrdiff_t row = band * rows_in_band;
  Block *c_plus = points.c_plus + row, *c_minus = points.c_minus + row;
  Rows d, free_head, head, flow_term, head_above_vapour;
  each_row([&](int k) HWY_ATTR {
    const Vector p = load(c_plus[k], lane);
    d[k] = hn::Sub(p, load(c_minus[k], lane));
    head[k] = free_head[k] = hn::NegMulAdd(all(0.5), d[k], p);
    if constexpr (!HasFit) flow_term[k] = hn::NegMulAdd(given.resistance, hn::Abs(d[k]), all(0.5));
  });
  if constexpr (cavitates && !HasHistory)
    yield_to_cavities<Model>(points.cavities + row, lane, given, head, head_above_vapour);
  if constexpr (HasFit) flow_share_by_fit(*bundle.fit, lane, d, flow_term);
  each_row([&](int k) HWY_ATTR { flow_term[k] = hn::MulAdd(flow_term[k], d[k], given.steady_loss); });
  if constexpr (HasHistory) {
    WallHistory& history = *bundle.history;
    WallHistory::Band* shears = &history.state[(band - bundle.first_band) * history.values_per_point()];
    WallHistory::Band* strains = shears + 1 + history.shear.size();
    advance_shear(history, shears, lane, d, flow_term);
    yield_to_creep(history, strains, lane, head);
    if constexpr (cavitates) yield_to_cavities<Model>(points.cavities + row, lane, given, head, head_above_vapour);
    advance_creep(history, strains, lane, head);
  }
  each_row([&](int k) HWY_ATTR {
    const Vector mean = cavitates || HasHistory ? hn::MulSub(all(2), head[k], free_head[k]) : head[k];
    store(hn::Add(mean, flow_term[k]), c_plus[k], lane);
    store(hn::Sub(mean, flow_term[k]), c_minus[k], lane);
  });

  if (HWY_UNLIKELY(points.heads != nullptr))
    each_row([&](int k) HWY_ATTR { store(head[k], points.heads[row + k], lane); });
  Bounds& bounds = points.bounds[band];
  if (HWY_UNLIKELY(!hn::AllFalse(tag, hn::Gt(highest(head), load(bounds.high, lane)))))
    move_extremes<1>(points.highs + row, bounds.high, lane, head, time);
  if (HWY_UNLIKELY(!hn::AllFalse(tag, hn::Lt(lowest(head), load(bounds.low, lane)))))
    move_extremes<-1>(points.lows + row, bounds.low, lane, head, time);
  if constexpr (cavitates) {
    if (HWY_LIKELY(hn::AllFalse(tag, hn::Lt(lowest(head_above_vapour), given.separates_below)))) return false;
    note_cavities(points.cavities + row, points.largest_cavities + row, bundle, lane, head_above_vapour,
                  given.separates_below);
  }
  return cavitates;
}

template <Cavitation Model>
HWY_INLINE void prefetch_band(const TileArrays& points, std::ptrdiff_t band) {
  prefetch(points.c_plus + band * rows_in_band, rows_in_band);
  prefetch(points.c_minus + band * rows_in_band, rows_in_band);
  if constexpr (Model != Cavitation::off) prefetch(points.cavities + band * rows_in_band, rows_in_band);
  prefetch(points.bounds + band);
}

template <Cavitation Model, bool HasFit, bool HasHistory>
HWY_INLINE bool advance_bundle(const TileArrays& points, Bundle& bundle, double time) {
  const std::ptrdiff_t stride = points.backwards ? -1 : 1;
  const std::ptrdiff_t first = bundle.first_band + (points.backwards ? bundle.bands - 1 : 0);
  const std::ptrdiff_t end = first + stride * bundle.bands;
  Constants given[lanes / width];
  for (std::size_t lane = 0; lane < lanes; lane += width) given[lane / width] = constants_of(bundle, lane);
  if (points.prefetches) prefetch(&bundle + bundles_prefetched_ahead);
  if (points.prefetches && HasFit) prefetch(bundle.fit + bundles_prefetched_ahead);
  bool separated = false;
  for (std::ptrdiff_t band = first; band != end; band += stride) {
    if (points.prefetches) prefetch_band<Model>(points, band + stride * bands_prefetched_ahead);
    for (std::size_t lane = 0; lane < lanes; lane += width)
      separated |= advance_band<Model, HasFit, HasHistory>(points, bundle, given[lane / width], band, lane, time);
  }
  return separated;
}

/// The pointers are copied so that the compiler knows that no store changes them.
template <Cavitation Model>
HWY_FLATTEN bool advance(const TileArrays& given, std::span<Bundle> bundles, double time) {
  const TileArrays points = given;
  bool separated = false;
  for (Bundle& bundle : bundles) {
    if (bundle.on_long_reaches) continue;
    switch (2 * int{bundle.history != nullptr} + int{bundle.fit != nullptr}) {
      case 0: separated |= advance_bundle<Model, false, false>(points, bundle, time); break;
      case 1: separated |= advance_bundle<Model, true, false>(points, bundle, time); break;
      case 2: separated |= advance_bundle<Model, false, true>(points, bundle, time); break;
      default: separated |= advance_bundle<Model, true, true>(points, bundle, time);
    }
  }
  return separated;
}

}  // namespace

Advance* advance_on_target(Cavitation cavitation) {
  if (cavitation == Cavitation::off) return advance<Cavitation::off>;
  return cavitation == Cavitation::gas ? advance<Cavitation::gas> : advance<Cavitation::vapour>;
}

double loss_on_target(const FrictionFit& fit, int lane, double d) {
  const Rows at{all(d), all(d), all(d), all(d)};
  const std::size_t first = lane / width * width;
  Rows share;
  flow_share_by_fit(fit, first, at, share);
  Block values{};
  store(share[0], values, first);
  return d * (0.5 - values[lane]);
}

const char* name_of_target() { return hwy::TargetName(HWY_TARGET); }

}  // namespace surge::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace surge::kernel {

HWY_EXPORT(advance_on_target);
HWY_EXPORT(loss_on_target);
HWY_EXPORT(name_of_target);

Advance* choose_advance(Cavitation cavitation) { return HWY_DYNAMIC_DISPATCH(advance_on_target)(cavitation); }

double loss(const FrictionFit& fit, int lane, double d) { return HWY_DYNAMIC_DISPATCH(loss_on_target)(fit, lane, d); }

const char* target_name() { return HWY_DYNAMIC_DISPATCH(name_of_target)(); }

}  // namespace surge::kernel
#endif
