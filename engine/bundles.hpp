#pragma once

#include <vector>

namespace surge {

/// A span, as the kernel sees it.
struct Strand {
  int span;
  int points;
  int kind;  ///< only those of a kind can share a bundle
};

/// Strands side by side, each folded into as many lanes as it needs.
struct BundlePlan {
  std::vector<Strand> strands;
  int bands;
};

/// Puts strands of like length together, so that few places are left empty.
std::vector<BundlePlan> plan_bundles(std::vector<Strand> strands);

}  // namespace surge
