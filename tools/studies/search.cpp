#include "tools/studies/search.hpp"

#include <algorithm>
#include <cmath>

#include "tools/studies/jobs.hpp"

namespace surge {
namespace {

constexpr int even_steps = 12, ratio_steps = 8;
constexpr double least_ratio = 1e-3;  ///< a geometric scan from 0 starts at this share of the span's top
constexpr double tolerance = 0.005, probe = 0.03;
constexpr int near_miss_rounds = 4;

constexpr RunPlan on_coarse_step{.coarse = true}, to_its_end{}, until_it_fails{.stop_below = 0};

bool was_stopped(const StudyPoint& found) { return !std::isnan(found.point.stopped_at); }

/// The number with the fewest figures that is within `slack` of `number`.
double round_within(double number, double slack) {
  for (int figures = 1; figures < 15; ++figures) {
    if (const double round = rounded(number, figures); std::abs(round - number) <= slack) return round;
  }
  return number;
}

}  // namespace

LeastSearch::LeastSearch(Interval span, Try run_at, Execution execution)
    : span_(span), run_at_(std::move(run_at)), execution_(std::move(execution)) {}

bool LeastSearch::is_wanted(double number, const RunPlan& plan) const {
  if (number < span_.low || number > span_.high) return false;
  const auto earlier = points_.find(number);
  if (earlier == points_.end()) return true;
  return !plan.coarse && (earlier->second.point.coarse || (was_stopped(earlier->second) && plan.stop_below < 0));
}

void LeastSearch::record(double number, StudyPoint found) {
  if (found.point.coarse) coarse_.emplace(number, found);
  if (!found.point.coarse || !points_.contains(number)) points_.insert_or_assign(number, std::move(found));
  if (coarse_.contains(number)) coarse_error_.measure(coarse_.at(number), points_.at(number));
}

bool LeastSearch::try_all(std::vector<double> numbers, RunPlan plan) {
  if (runs_on_) plan = {.run_on = true, .stop_below = plan.stop_below};
  if (span_.whole) std::ranges::transform(numbers, numbers.begin(), [](double number) { return std::round(number); });
  std::erase_if(numbers, [&](double x) { return !is_wanted(x, plan); });
  std::ranges::sort(numbers);
  numbers.erase(std::unique(numbers.begin(), numbers.end()), numbers.end());
  // For the progress bar: the count of trials still to come is not known, but a dozen is usual.
  const auto count = static_cast<double>(numbers.size());
  const double from = share_done_;
  share_done_ += (1 - from) * count / (count + 12);
  std::vector<StudyPoint> found(numbers.size());
  run_jobs(numbers.size(), part_of(execution_, from, share_done_),
           [&](std::size_t i, const Execution& own) { found[i] = run_at_(numbers[i], own, plan); });
  for (std::size_t i = 0; i < numbers.size(); ++i) record(numbers[i], std::move(found[i]));
  return !numbers.empty();
}

void LeastSearch::scan() {
  const double step = (span_.high - span_.low) / even_steps;
  std::vector<double> numbers{span_.low, span_.high};
  for (int i = 1; i < even_steps; ++i) numbers.push_back(round_within(span_.low + i * step, step / 8));
  const double first = span_.low > 0 ? span_.low : least_ratio * span_.high, last = span_.low + 2 * step;
  const double ratio = std::max(std::pow(last / first, 1.0 / ratio_steps), 1.4);
  for (double number = first; span_.low >= 0 && number * ratio < last; number *= ratio) {
    numbers.push_back(round_within(number, number / 20));
  }
  try_all(std::move(numbers), on_coarse_step);
}

/// The gap below this number that is narrow enough.
double LeastSearch::resolution(double number) const {
  const double whole_span = span_.high - span_.low;
  return std::max(tolerance * std::min(std::abs(number), whole_span), 1e-7 * whole_span);
}

/// Two round numbers that cut the gap in three; none if it is narrow enough.
std::vector<double> LeastSearch::thirds(double low, double high) const {
  const double gap = high - low;
  if (gap <= resolution(high)) return {};
  return {round_within(low + gap / 3, gap / 10), round_within(high - gap / 3, gap / 10)};
}

/// More numbers to try beside each failure that has much more margin than its neighbours, since a narrow range that
/// passes may lie there.
std::vector<double> LeastSearch::near_misses() const {
  std::vector<double> numbers;
  for (auto before = points_.begin(); std::distance(before, points_.end()) > 2; ++before) {
    const auto middle = std::next(before), after = std::next(middle);
    if (before->second.point.passed || middle->second.point.passed || after->second.point.passed) break;
    if (was_stopped(before->second) || was_stopped(middle->second) || was_stopped(after->second)) continue;
    const double margin = middle->second.margin;
    const auto [worse, better] = std::minmax(before->second.margin, after->second.margin);
    if (margin <= better || margin - worse < -margin / 2) continue;
    std::ranges::copy(thirds(before->first, middle->first), std::back_inserter(numbers));
    std::ranges::copy(thirds(middle->first, after->first), std::back_inserter(numbers));
  }
  return numbers;
}

/// The secant of each rule that fails in the nearest trial below `least` that has margins. The highest root counts.
std::optional<LeastSearch::Root> LeastSearch::root_below(double least) const {
  const auto at = points_.find(least);
  const auto below = std::prev(at);
  const auto whole = was_stopped(below->second) ? coarse_.find(below->first) : below;
  if (was_stopped(below->second) && whole == coarse_.end()) return {};
  const std::vector<RuleMargin>&failing = whole->second.rules, &passing = at->second.rules;
  std::optional<Root> highest;
  for (std::size_t i = 0; i < std::min(failing.size(), passing.size()); ++i) {
    const double from = failing[i].margin, to = passing[i].margin;
    if (from >= 0 || !std::isfinite(to - from)) continue;
    const double number = std::lerp(below->first, least, from / (from - to));
    if (!highest || number > highest->number) highest = {number, i, from, to, (to - from) / (least - below->first)};
  }
  return highest;
}

/// Tries a round number just above the root; or, if `high` is that already, one that closes the gap. A margin that is
/// flat, as at vapour pressure, or that jumps, is no guide: `interpolates` is cleared unless the trial's margin is
/// nearer to the secant's than to that of either end.
bool LeastSearch::try_near(const Root& root, double high, bool& interpolates) {
  const double width = resolution(high);
  double number = round_within(root.number + 0.3 * width, 0.3 * width);
  const bool closes = number > high - 0.3 * width;
  if (closes) number = round_within(high - 0.85 * width, 0.14 * width);
  if (span_.whole) number = std::min(std::ceil(root.number), high - 1);
  if (!try_all({number}, closes ? until_it_fails : to_its_end)) return false;
  const std::vector<RuleMargin>& rules = points_.at(number).rules;
  const double margin = rules.empty() ? unknown : rules[root.rule].margin;
  const double expected = root.slope * (number - root.number);
  interpolates = (root.margin_below + expected) / 2 < margin && margin < (root.margin_above + expected) / 2;
  return true;
}

/// Until the least number that passes and the failure just below it have both been run on the fine step.
void LeastSearch::close_gap() {
  bool interpolates = true;
  for (std::optional<double> least = least_passing(); least; least = least_passing()) {
    const auto at = points_.find(*least);
    if (!coarse_error_.is_clear(at->second) && try_all({*least}, to_its_end)) continue;
    const double below = at == points_.begin() ? *least : std::prev(at)->first;
    if (const std::vector<double> between = thirds(below, *least); !between.empty()) {
      if (!coarse_error_.is_clear(std::prev(at)->second) && try_all({below}, until_it_fails)) continue;
      const std::optional<Root> root = interpolates ? root_below(*least) : std::nullopt;
      if ((root && try_near(*root, *least, interpolates)) || try_all(between, until_it_fails)) continue;
    }
    if (!try_all({below, *least}, until_it_fails)) return;
  }
}

bool LeastSearch::try_beside(double least) {
  return try_all({rounded(least * (1 - probe), 12), rounded(least * (1 + probe), 12)}, until_it_fails);
}

/// Measures the coarse step's error at the least and the greatest number that pass. Then it runs again each coarse
/// trial that is not clear of that error, or that fails above the answer. False if there was nothing to run.
bool LeastSearch::check_coarse_trials(double least) {
  const auto passed = [](const auto& entry) { return entry.second.point.passed; };
  if (try_all({std::find_if(points_.rbegin(), points_.rend(), passed)->first}, until_it_fails)) return true;
  if (!coarse_.empty() && !coarse_.contains(least) && !runs_on_) {
    record(least, run_at_(least, part_of(execution_, share_done_, share_done_), on_coarse_step));
  }
  std::vector<double> in_doubt;
  for (const auto& [number, found] : points_) {
    if (!found.point.coarse) continue;
    if (!coarse_error_.is_clear(found) || (number > least && !found.point.passed)) in_doubt.push_back(number);
  }
  return try_all(std::move(in_doubt), until_it_fails);
}

/// Before the search says that nothing passes, it repeats each coarse trial on the fine step, until that has less
/// margin than the nearest miss. False if there was nothing to run.
bool LeastSearch::check_failures() {
  if (try_all({best()}, to_its_end)) return true;
  std::vector<double> coarse;
  for (const auto& [number, found] : points_) {
    if (found.point.coarse) coarse.push_back(number);
  }
  return try_all(std::move(coarse), {.stop_below = points_.at(best()).margin});
}

void LeastSearch::narrow() {
  for (int round = 0; round < near_miss_rounds; ++round) try_all(near_misses(), on_coarse_step);
  for (bool tried_more = true; tried_more;) {
    close_gap();
    const std::optional<double> least = least_passing();
    tried_more = least ? try_beside(*least) || check_coarse_trials(*least) : check_failures();
  }
}

/// A check that has failed stays failed in a longer run, so only the passes are in doubt, and at first only the least.
void LeastSearch::settle(std::optional<StudyPoint> longer_run) {
  const std::optional<double> least = least_passing();
  if (runs_on_ || !least || !points_.at(*least).point.still_growing) return;
  runs_on_ = true;
  points_.erase(*least);
  if (longer_run) points_.emplace(*least, std::move(*longer_run));
  try_all({*least}, until_it_fails);
  if (least_passing() == least) return;
  std::vector<double> in_doubt;
  for (const auto& [number, found] : points_) {
    if (found.point.passed && found.point.still_growing) in_doubt.push_back(number);
  }
  for (const double number : in_doubt) points_.erase(number);
  try_all(std::move(in_doubt), until_it_fails);
  if (!least_passing()) try_all({span_.high}, until_it_fails);
  narrow();
}

std::optional<double> LeastSearch::least_passing() const {
  for (const auto& [number, found] : points_) {
    if (found.point.passed) return number;
  }
  return std::nullopt;
}

double LeastSearch::best() const {
  const auto margin = [](const auto& entry) { return entry.second.margin; };
  return least_passing().value_or(std::ranges::max_element(points_, {}, margin)->first);
}

}  // namespace surge
