#include "tools/results/air_wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace surge {
namespace {

constexpr std::size_t stretches_named = 3;

double extent_of(const PartFullRow& stretch) { return stretch.to_chainage - stretch.from_chainage; }

}  // namespace

bool has_dry_stretch(const RunResult& run) {
  return std::ranges::any_of(run.part_full, [](const PartFullRow& stretch) { return extent_of(stretch) >= 1; });
}

std::string dry_stretches(const std::vector<PartFullRow>& stretches, const Wording& say) {
  std::vector<PartFullRow> longest = stretches;
  std::ranges::stable_sort(longest, std::greater(), extent_of);
  std::vector<std::string> named;
  double rest = 0;
  for (const PartFullRow& stretch : longest) {
    if (named.size() == stretches_named) {
      rest += extent_of(stretch);
      continue;
    }
    named.push_back(fmt::format("{}, chainage {} to {}", address_of("pipe", stretch.pipe),
                                say.chainage(stretch.from_chainage), say.chainage(stretch.to_chainage)));
  }
  constexpr double shortest_shown = 0.1;  // m
  if (rest >= shortest_shown)
    named.push_back(fmt::format("and {} more of {} in all", longest.size() - named.size(), say.distance(rest)));
  return joined(named, "; ");
}

std::string draining_and_refilling(const AirVolumes& air, const Wording& say) {
  const auto volume = [&](double cubic_metres) { return say.figure(cubic_metres, Dimension::volume); };
  const double noticeable = 1e-3 * air.largest;
  const bool drains = air.lost() > noticeable;
  if (!drains && air.initial - air.last <= noticeable && std::isnan(air.refilled_at)) return "";
  const std::string first = drains ? volume(air.lost()) + " of water drains from the pipes"
                                   : "the pipes start with " + volume(air.initial) + " of air";
  if (std::isnan(air.refilled_at)) return fmt::format("{}; at the end they hold {} of air", first, volume(air.last));
  return fmt::format("{}; they fill in {}, by t = {}", first, say.time(air.refill_time), say.time(air.refilled_at));
}

}  // namespace surge
