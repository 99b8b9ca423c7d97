#pragma once

#include <string>
#include <vector>

#include "tools/case/document.hpp"

// A scenario with `comparison = true`, such as the main without its protection, is shown beside the design but is no
// part of it.
namespace surge {

/// The scenarios that the verdict and the studies rest on: all but the comparisons, or all if there is no other.
std::vector<std::string> design_scenarios(const Document& document);

/// `changed` is `original` with a study's answer in it. Returns it with each comparison kept as it was: an added
/// element is disabled there, and a changed key keeps its old value or its default. An override cannot remove a key, so
/// a new key that has no default moves from the base case into the other scenarios.
Document keeping_comparisons(const Document& original, Document changed);

}  // namespace surge
