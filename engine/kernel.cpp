#include "engine/kernel.hpp"

#include "engine/outcome.hpp"

// Highway compiles what follows once for each instruction set, by including this file again.
// Vectors are kept in arrays, which those of no fixed size cannot be.
#define HWY_DISABLED_TARGETS (HWY_SSSE3 | HWY_SVE | HWY_SVE2 | HWY_SVE_256 | HWY_SVE2_128 | HWY_RVV)
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engine/kernel.cpp"
#include <hwy/foreach_target.h>
// Must follow foreach_target.h.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace surge::kernel::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, block_size>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::size_t width = hn::MaxLanes(tag), vectors_in_block = block_size / width;

HWY_INLINE Vector all(double x) { return hn::Set(tag, x); }
HWY_INLINE Vector load(const Block& block, std::size_t i) { return hn::Load(tag, block.data() + i); }
HWY_INLINE void store(Vector v, Block& block, std::size_t i) { hn::Store(v, tag, block.data() + i); }

/// For x > 0, within 1e-13. AVX-512's own square root would take longer than all the rest of a point's update.
HWY_INLINE Vector root(Vector x) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const Vector estimate{_mm512_maskz_rsqrt14_pd(0xff, x.raw)};
  const Vector g = hn::Mul(x, estimate), e = hn::NegMulAdd(g, estimate, all(1));
  return hn::MulAdd(hn::Mul(g, e), hn::MulAdd(e, all(0.375), all(0.5)), g);  // g / sqrt(1 - e)
#else
  return hn::Sqrt(x);
#endif
}

/// Within 0.008, and continuous: a double's bits are its exponent and a straight line between powers of two.
HWY_INLINE Vector rough_log2(Vector x) {
  const hn::RebindToUnsigned<Tag> bits;
  const Vector one = all(1);
  const Vector line = hn::Or(hn::BitCast(tag, hn::ShiftRight<12>(hn::BitCast(bits, x))), one);
  const Vector rest = hn::Sub(hn::Or(hn::And(x, hn::BitCast(tag, hn::Set(bits, (1ULL << 52) - 1))), one), one);
  return hn::MulAdd(hn::Mul(all(0.3466), rest), hn::Sub(one, rest), hn::MulSub(line, all(4096), all(4096 + 1023)));
}

HWY_INLINE Vector formula_loss(const Formula& f, Vector d) {
  const Vector x = hn::Abs(d);
  const Vector u = hn::Min(hn::Max(hn::MulAdd(rough_log2(x), all(f.log_scale), all(f.log_shift)), all(-1)), all(1));
  const Vector u2 = hn::Mul(u, u);
  const auto pair = [&](std::size_t k)
                        HWY_ATTR { return hn::MulAdd(all(f.polynomial[k + 1]), u, all(f.polynomial[k])); };
  Vector factor = hn::MulAdd(hn::MulAdd(hn::MulAdd(all(f.polynomial[6]), u2, pair(4)), u2, pair(2)), u2, pair(0));
  if (f.turbulent_limit == 0) return hn::MulAdd(hn::Mul(factor, x), d, all(f.offset));
  factor = hn::IfThenElse(hn::Lt(x, all(f.turbulent_limit)), hn::MulAdd(all(f.bridge_slope), x, all(f.bridge)), factor);
  const Vector laminar = hn::MulAdd(all(f.laminar_minor), x, all(f.laminar));
  return hn::MulAdd(hn::IfThenElse(hn::Lt(x, all(f.laminar_limit)), laminar, hn::Mul(factor, x)), d, all(f.offset));
}

/// Backward Euler for a cavity of size w at y above vapour: w - w_old = H - H_free, and y w = gas.
/// `shortfall` is w_old - (H_free - vapour head), so w = y + shortfall.
template <Cavitation Model>
HWY_INLINE Vector cavity_after(Vector shortfall, Vector gas) {
  if constexpr (Model == Cavitation::vapour) return hn::Max(shortfall, hn::Zero(tag));
  const Vector half = hn::Mul(all(0.5), shortfall);
  return hn::Add(half, root(hn::MulAdd(half, half, gas)));
}

/// Returns the unsteady loss.
HWY_INLINE Vector advance_shear(const Memory& memory, Block* state, std::size_t i, Vector d) {
  const Vector change = hn::Sub(d, load(*state, i));
  store(d, *state, i);
  Vector loss = hn::Mul(all(memory.instant), change);
  for (const Memory::Shear& term : memory.shear) {
    const Vector y = hn::MulAdd(all(term.decay), load(*++state, i), hn::Mul(all(term.gain), change));
    store(y, *state, i);
    loss = hn::Add(loss, y);
  }
  return loss;
}

/// H = H_free - (sum of the changes of e) / 2, solved for H.
HWY_INLINE Vector head_after_creep(const Memory& memory, const Block* state, std::size_t i, Vector head) {
  for (const Memory::Creep& term : memory.creep) head = hn::MulAdd(all(term.rate / 2), load(*state++, i), head);
  return hn::Mul(head, all(memory.stiffness));
}

HWY_INLINE void advance_creep(const Memory& memory, Block* state, std::size_t i, Vector head) {
  for (const Memory::Creep& term : memory.creep) {
    const Vector e = load(*state, i);
    store(hn::MulAdd(all(term.rate), hn::MulSub(all(term.yield), head, e), e), *state++, i);
  }
}

HWY_INLINE void track_extremes(Bounds& bounds, Records& records, std::size_t i, Vector head, double time) {
  const Vector high = load(bounds.high, i), low = load(bounds.low, i);
  const auto higher = hn::Gt(head, high), lower = hn::Lt(head, low);

  if (!hn::AllFalse(tag, higher)) {
    store(hn::IfThenElse(higher, hn::Add(head, all(extreme_margin)), high), bounds.high, i);
    store(hn::IfThenElse(higher, all(time), load(records.time_of_high, i)), records.time_of_high, i);
  }
  if (!hn::AllFalse(tag, lower)) {
    store(hn::IfThenElse(lower, hn::Sub(head, all(extreme_margin)), low), bounds.low, i);
    store(hn::IfThenElse(lower, all(time), load(records.time_of_low, i)), records.time_of_low, i);
  }
}

/// Starts to fetch a block that is `ahead` blocks on, while this one is worked.
template <Cavitation Model>
HWY_INLINE void fetch_ahead(const Points& points, std::ptrdiff_t block) {
  const auto fetch = [](const void* address, std::ptrdiff_t bytes) {
    __builtin_prefetch(reinterpret_cast<const void*>(reinterpret_cast<std::uintptr_t>(address) + bytes), 0, 2);
  };
  const std::ptrdiff_t bytes = (block + points.ahead) * std::ptrdiff_t{sizeof(Block)};
  fetch(points.plus, bytes);
  fetch(points.minus, bytes);
  for (const std::ptrdiff_t half : {0, 64}) {
    fetch(points.bounds, 2 * bytes + half);
    if constexpr (Model != Cavitation::off) fetch(points.cavities, 2 * bytes + half);
  }
}

/// Calls stage(k) for k from 0 to N - 1, unrolled.
template <std::size_t N, class Stage>
HWY_INLINE void each(const Stage& stage) {
#pragma GCC unroll 8
  for (std::size_t k = 0; k < N; ++k) stage(k);
}

/// Advances `Blocks` blocks stage by stage, so that their long chains of arithmetic overlap, with one branch for all.
template <Cavitation Model, bool HasFormula, bool Remembers, std::size_t Blocks>
HWY_INLINE void advance_blocks(const Points& points, Lane& lane, std::ptrdiff_t first, Vector resistance, Vector gas,
                               double time) {
  constexpr std::size_t count = Blocks * vectors_in_block;
  constexpr bool cavitates = Model != Cavitation::off;
  double *plus_at = points.plus + first * block_size, *minus_at = points.minus + first * block_size;
  const auto block = [first](std::size_t k) { return first + k / vectors_in_block; };
  const auto part = [](std::size_t k) { return k % vectors_in_block * width; };
  const auto state = [&](std::size_t k) {
    return &lane.memory->state[(block(k) - lane.first_block) * lane.memory->values_per_point()];
  };
  const auto parted = [&](std::size_t k, Vector head) HWY_ATTR {
    return hn::Lt(head, hn::Add(load(points.cavities[block(k)].vapour_head, part(k)), all(separation_margin)));
  };

  Vector plus[count], minus[count], head[count], size[count];
  each<count>([&](std::size_t k) HWY_ATTR {
    const Vector p = hn::LoadU(tag, plus_at + k * width), m = hn::LoadU(tag, minus_at + k * width), d = hn::Sub(p, m);
    head[k] = hn::NegMulAdd(all(0.5), d, p);
    Vector loss = HasFormula ? formula_loss(*lane.formula, d) : hn::Mul(hn::Mul(resistance, d), hn::Abs(d));
    if constexpr (Remembers) {
      loss = hn::Add(loss, advance_shear(*lane.memory, state(k), part(k), d));
      head[k] = head_after_creep(*lane.memory, state(k) + 1 + lane.memory->shear.size(), part(k), head[k]);
    }
    plus[k] = hn::Sub(p, loss);
    minus[k] = hn::Add(m, loss);
  });
  if constexpr (cavitates) {
    each<count>([&](std::size_t k) HWY_ATTR {
      const Cavities& cavities = points.cavities[block(k)];
      const Vector emptied = hn::Sub(head[k], load(cavities.size, part(k)));
      size[k] = cavity_after<Model>(hn::Sub(load(cavities.vapour_head, part(k)), emptied), gas);
      head[k] = hn::Add(emptied, size[k]);
    });
  }
  auto moved = hn::FirstN(tag, 0), any_parted = moved;
  each<count>([&](std::size_t k) HWY_ATTR {
    const Bounds& bounds = points.bounds[block(k)];
    moved =
        hn::Or(moved, hn::Or(hn::Gt(head[k], load(bounds.high, part(k))), hn::Lt(head[k], load(bounds.low, part(k)))));
    if constexpr (cavitates) any_parted = hn::Or(any_parted, parted(k, head[k]));
  });
  each<count>([&](std::size_t k) HWY_ATTR {
    // Where the head has given way, each side is reflected: plus = 2 H - minus, and the other way about.
    constexpr bool yields = cavitates || Remembers;
    hn::StoreU(yields ? hn::MulSub(all(2), head[k], minus[k]) : plus[k], tag, plus_at + k * width);
    hn::StoreU(yields ? hn::MulSub(all(2), head[k], plus[k]) : minus[k], tag, minus_at + k * width);
    if constexpr (cavitates) store(size[k], points.cavities[block(k)].size, part(k));
    if constexpr (Remembers) advance_creep(*lane.memory, state(k) + 1 + lane.memory->shear.size(), part(k), head[k]);
  });

  if (HWY_UNLIKELY(!hn::AllFalse(tag, moved))) {
    each<count>([&](std::size_t k) HWY_ATTR {
      track_extremes(points.bounds[block(k)], points.records[block(k)], part(k), head[k], time);
    });
  }
  if constexpr (cavitates) {
    if (HWY_LIKELY(hn::AllFalse(tag, any_parted))) return;
    each<count>([&](std::size_t k) HWY_ATTR {
      const auto here = parted(k, head[k]);
      Block& largest = points.records[block(k)].largest_cavity;
      store(hn::Max(load(largest, part(k)), hn::IfThenElseZero(here, size[k])), largest, part(k));
      if (!hn::AllFalse(tag, here)) lane.parted_block = static_cast<int>(block(k));
    });
  }
}

template <Cavitation Model, bool HasFormula, bool Remembers>
HWY_INLINE void advance_lane(const Points& points, Lane& lane, double time) {
  constexpr std::ptrdiff_t together = Remembers || vectors_in_block > 2 ? 1 : vectors_in_block == 2 ? 2 : 4;
  const Vector resistance = all(lane.resistance), gas = all(lane.gas);
  const std::ptrdiff_t first = lane.first_block, groups = lane.blocks / together, end = first + lane.blocks;
  const std::ptrdiff_t stride = points.backwards ? -together : together;
  std::ptrdiff_t block = points.backwards ? first + (groups - 1) * together : first;
  for (std::ptrdiff_t group = 0; group < groups; ++group, block += stride) {
    for (std::ptrdiff_t k = 0; points.ahead != 0 && k < together; ++k) fetch_ahead<Model>(points, block + k);
    advance_blocks<Model, HasFormula, Remembers, together>(points, lane, block, resistance, gas, time);
  }
  for (block = first + groups * together; together > 1 && block < end; ++block) {
    if (points.ahead != 0) fetch_ahead<Model>(points, block);
    advance_blocks<Model, HasFormula, Remembers, 1>(points, lane, block, resistance, gas, time);
  }
}

/// It works on a copy of the pointers, which the stores cannot alias.
template <Cavitation Model>
HWY_FLATTEN void advance_lanes(const Points& given, std::span<Lane> lanes, double time) {
  const Points points = given;
  for (Lane& lane : lanes) {
    switch (2 * int{lane.memory != nullptr} + int{lane.formula != nullptr}) {
      case 0: advance_lane<Model, false, false>(points, lane, time); break;
      case 1: advance_lane<Model, true, false>(points, lane, time); break;
      case 2: advance_lane<Model, false, true>(points, lane, time); break;
      default: advance_lane<Model, true, true>(points, lane, time);
    }
  }
}

/// The draw-off is found first, as if only a cavity larger than the gas at atmospheric pressure had to be filled:
/// wherever there is pressure to draw with, the gas is too small to matter to it. The cavity then takes it exactly.
template <Cavitation Model>
void solve_blocks(std::span<Junctions> junctions, const double* supply, double* heads, double atmospheric_lift) {
  const Vector zero = hn::Zero(tag), tiny = all(1e-200), per_lift = all(1 / atmospheric_lift);
  for (Junctions& block : junctions) {
    for (std::size_t i = 0; i < block_size; i += hn::Lanes(tag), supply += hn::Lanes(tag), heads += hn::Lanes(tag)) {
      Vector draw = load(block.fixed_draw, i);
      Vector head = hn::MulSub(hn::LoadU(tag, supply), load(block.impedance, i), draw);
      Vector pressure = hn::Sub(head, load(block.elevation, i));
      if constexpr (Model != Cavitation::off) {
        pressure = hn::Sub(pressure, hn::Max(hn::NegMulAdd(load(block.gas, i), per_lift, load(block.cavity, i)), zero));
      }
      const Vector orifice = load(block.orifice, i), half = hn::Mul(all(0.5), orifice);
      const Vector drawn = hn::Mul(orifice, hn::Sub(root(hn::MulAdd(half, half, hn::Max(pressure, tiny))), half));
      head = hn::Sub(head, drawn);
      store(hn::Add(load(block.drawn, i), hn::Add(draw, drawn)), block.drawn, i);
      if constexpr (Model != Cavitation::off) {
        const Vector emptied = hn::Sub(head, load(block.cavity, i));
        const Vector size =
            cavity_after<Model>(hn::Sub(load(block.vapour_head, i), emptied), hn::Add(load(block.gas, i), tiny));
        store(size, block.cavity, i);
        head = hn::Add(emptied, size);
      }
      hn::StoreU(head, tag, heads);
    }
  }
}

}  // namespace

void advance_on_target(const Points& points, std::span<Lane> lanes, Cavitation cavitation, double time) {
  switch (cavitation) {
    case Cavitation::gas: return advance_lanes<Cavitation::gas>(points, lanes, time);
    case Cavitation::vapour: return advance_lanes<Cavitation::vapour>(points, lanes, time);
    case Cavitation::off: return advance_lanes<Cavitation::off>(points, lanes, time);
  }
}

void solve_on_target(std::span<Junctions> junctions, const double* supply, double* heads, Cavitation cavitation,
                     double atmospheric_lift) {
  switch (cavitation) {
    case Cavitation::gas: return solve_blocks<Cavitation::gas>(junctions, supply, heads, atmospheric_lift);
    case Cavitation::vapour: return solve_blocks<Cavitation::vapour>(junctions, supply, heads, atmospheric_lift);
    case Cavitation::off: return solve_blocks<Cavitation::off>(junctions, supply, heads, atmospheric_lift);
  }
}

double loss_on_target(const Formula& formula, double d) { return hn::GetLane(formula_loss(formula, all(d))); }

const char* name_of_target() { return hwy::TargetName(HWY_TARGET); }

}  // namespace surge::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace surge::kernel {

HWY_EXPORT(advance_on_target);
HWY_EXPORT(solve_on_target);
HWY_EXPORT(loss_on_target);
HWY_EXPORT(name_of_target);

void advance(const Points& points, std::span<Lane> lanes, Cavitation cavitation, double time) {
  HWY_DYNAMIC_DISPATCH(advance_on_target)(points, lanes, cavitation, time);
}

void solve_junctions(std::span<Junctions> junctions, const double* supply, double* heads, Cavitation cavitation,
                     double atmospheric_lift) {
  HWY_DYNAMIC_DISPATCH(solve_on_target)(junctions, supply, heads, cavitation, atmospheric_lift);
}

double loss(const Formula& formula, double d) { return HWY_DYNAMIC_DISPATCH(loss_on_target)(formula, d); }

const char* target_name() { return HWY_DYNAMIC_DISPATCH(name_of_target)(); }

}  // namespace surge::kernel
#endif
