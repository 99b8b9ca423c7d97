#include "tools/studies/sweep_plan.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <random>

#include "tools/case/comparison.hpp"
#include "tools/case/overrides.hpp"
#include "tools/case/words.hpp"
#include "tools/checks/checks.hpp"

namespace surge {
namespace {

constexpr double max_stored_heads = 2.5e8;
constexpr std::size_t points_probed = 8;

// The standard fixes this generator's output but not its distributions', so those are written out.
using Random = std::mt19937_64;

double share_from(Random& random) { return std::ldexp(static_cast<double>(random() >> 11), -53); }

/// The number at a share, 0 up to 1, of the way through a variable's range or list.
double number_at(const Variable& variable, double share) {
  const Interval& span = variable.span;
  if (variable.is_list)
    return variable.numbers[static_cast<std::size_t>(share * static_cast<double>(variable.numbers.size()))];
  if (span.whole) return span.low + std::floor(share * (span.high - span.low + 1));
  return span.low + share * (span.high - span.low);
}

/// One number from each of `count` equal strata, in random order.
std::vector<double> stratified(const Variable& variable, std::size_t count, Random& random) {
  std::vector<double> numbers;
  for (std::size_t i = 0; i < count; ++i) {
    const double share = (static_cast<double>(i) + share_from(random)) / static_cast<double>(count);
    numbers.push_back(number_at(variable, std::min(share, 1 - 1e-15)));
    std::swap(numbers.back(), numbers[random() % numbers.size()]);
  }
  return numbers;
}

}  // namespace

SweepRequest sweep_request(std::vector<std::string> ranges, std::optional<std::int64_t> samples,
                           std::optional<std::int64_t> seed) {
  if (ranges.empty()) throw InputError({}, "the sweep varies nothing", "give an address and its values");
  if (samples && (*samples < 1 || *samples > max_sweep_points)) {
    throw InputError({}, fmt::format("a sweep cannot have {} samples", *samples),
                     fmt::format("give a whole number from 1 to {}", max_sweep_points));
  }
  if (seed && !samples)
    throw InputError({}, "--seed has no effect on a grid", "add --samples N, or leave the seed out");
  return {std::move(ranges), samples.value_or(0), static_cast<std::uint64_t>(seed.value_or(1))};
}

SweepPlan::SweepPlan(Document document, SweepRequest request)
    : document_(std::move(document)), request_(std::move(request)) {
  for (const std::string& range : request_.ranges) add_variable(range);
  if (request_.samples > 0) {
    size_ = request_.samples;
    Random random(request_.seed);
    for (Variable& variable : variables_) variable.numbers = stratified(variable, size_, random);
  }
  const std::size_t probes = std::min(size_, points_probed);
  const std::vector<Scenario> scenarios = first_valid(
      probes, [&](std::size_t i) { return document_at(i * (size_ - 1) / std::max<std::size_t>(probes - 1, 1)); });
  node_ids_ = node_ids_of(scenarios);
  for (const Scenario& scenario : scenarios) {
    notes_.append(scenario.notes);
    damped_ = damped_ || scenario.settings.box_scheme;
  }
  if (const double heads = static_cast<double>(size_) * static_cast<double>(node_ids_.size());
      heads > max_stored_heads) {
    throw InputError({},
                     fmt::format("{} points of {} nodes are past the limit of {:.0f} stored heads", size_,
                                 node_ids_.size(), max_stored_heads),
                     "split the sweep, or take fewer points");
  }
}

void SweepPlan::add_variable(const std::string& range) {
  Variable variable = parse_variable(range, document_);
  const auto same = [&](const Variable& other) {
    return split_address(other.address) == split_address(variable.address);
  };
  if (std::ranges::any_of(variables_, same)) {
    throw InputError({}, fmt::format("{} is varied twice", variable.address), "give all its values together");
  }
  const auto is_whamo = [](const std::string& word) { return same_ignoring_case(word, "whamo"); };
  if (split_address(variable.address).back() == "scheme" && std::ranges::any_of(variable.words, is_whamo))
    damped_ = true;
  if (request_.samples == 0) {
    if (variable.numbers.empty()) {
      throw InputError({}, fmt::format("the range of {} has no count", variable.address),
                       "write ADDRESS=LOW:HIGH:COUNT, or sample the range with --samples N");
    }
    size_ *= variable.numbers.size();
  }
  if (size_ > max_sweep_points) {
    throw InputError({}, fmt::format("{} points are past the limit of {}", size_, max_sweep_points),
                     "lower the counts, or sample the ranges with --samples N");
  }
  variables_.push_back(std::move(variable));
}

std::vector<double> SweepPlan::numbers_at(std::size_t index) const {
  std::vector<double> numbers(variables_.size());
  for (std::size_t i = variables_.size(); i-- > 0;) {
    const std::vector<double>& choices = variables_[i].numbers;
    numbers[i] = choices[index % choices.size()];
    if (request_.samples == 0) index /= choices.size();
  }
  return numbers;
}

Document SweepPlan::document_at(std::size_t index) const {
  Document document = document_;
  const std::vector<double> numbers = numbers_at(index);
  for (std::size_t i = 0; i < numbers.size(); ++i) variables_[i].set(document, numbers[i]);
  return document;
}

Notes SweepPlan::notes_at(std::size_t index) const {
  const Document document = document_at(index);
  Notes notes;
  for (const Scenario& scenario : build_scenarios(document, design_scenarios(document), Purpose::transient)) {
    notes.append(notes_before_run(scenario));
  }
  return notes;
}

SweepPoint SweepPlan::run(std::size_t index, const Execution& execution) const {
  SweepPoint point = run_point(document_at(index), node_ids_, execution).point;
  point.values = numbers_at(index);
  for (std::size_t i = 0; i < variables_.size(); ++i) point.values[i] = variables_[i].to_si(point.values[i]);
  return point;
}

}  // namespace surge
