#pragma once

#include <cstddef>

#include "engine/simd/block.hpp"

namespace surge {

/// How far ahead of the work its arrays are asked for: about the time that main memory takes to answer.
inline constexpr int bundles_prefetched_ahead = 4, bands_prefetched_ahead = 8;

/// Asks for these items to be brought into the cache. It is only a hint, so they may lie past the end of their array.
template <class Item>
[[gnu::always_inline]] inline void prefetch(const Item* first, std::size_t count = 1) {
#pragma GCC unroll 32
  for (std::size_t byte = 0; byte < count * sizeof(Item); byte += sizeof(Block))
    __builtin_prefetch(reinterpret_cast<const char*>(first) + byte, 0, 2);
}

}  // namespace surge
