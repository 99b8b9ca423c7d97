// What the vector loops share. Highway compiles a loop's file once for each instruction set, by including it again, so
// this header has Highway's guard, which lets it in once for each.
#if defined(SURGE_VECTORS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef SURGE_VECTORS_INL
#undef SURGE_VECTORS_INL
#else
#define SURGE_VECTORS_INL
#endif

#include <hwy/highway.h>

#include "engine/block.hpp"
#include "engine/settings.hpp"

HWY_BEFORE_NAMESPACE();
namespace surge::kernel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<double, lanes>;
using Vector = hn::Vec<Tag>;
constexpr Tag tag;
constexpr std::size_t width = hn::MaxLanes(tag);

HWY_INLINE Vector all(double x) { return hn::Set(tag, x); }
HWY_INLINE Vector load(const Block& block, std::size_t lane) { return hn::Load(tag, block.data() + lane); }
HWY_INLINE void store(Vector v, Block& block, std::size_t lane) { hn::Store(v, tag, block.data() + lane); }

/// base + sqrt(x) / 2 for x > 0, within 1e-12 of the root. AVX-512's own root would take longer than all the rest of a
/// point's update.
HWY_INLINE Vector add_half_root(Vector base, Vector x) {
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX3
  const Vector estimate{_mm512_maskz_rsqrt14_pd(0xff, x.raw)};
  const Vector g = hn::Mul(x, estimate), q = hn::Mul(g, estimate);  // the root is g / sqrt(q), and q is near 1
  return hn::MulAdd(hn::MulAdd(hn::MulSub(all(3.0 / 16), q, all(10.0 / 16)), q, all(15.0 / 16)), g, base);
#else
  return hn::MulAdd(all(0.5), hn::Sqrt(x), base);
#endif
}

}  // namespace surge::kernel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
