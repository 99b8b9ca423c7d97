#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "tools/case/words.hpp"
#include "tools/comparing/references.hpp"
#include "tools/comparing/traces.hpp"
#include "tools/formats/text.hpp"
#include "tools/formats/whamo_output/whamo_output.hpp"
#include "tools/results/damping.hpp"
#include "tools/results/tables.hpp"
#include "tools/results/wording.hpp"
#include "tools/studies/study_point.hpp"

namespace surge::comparing {
namespace {

const SeriesRow* find_series(const RunResult& run, std::string_view kind, std::string_view id,
                             std::string_view quantity) {
  const auto found = std::ranges::find_if(run.series, [&](const SeriesRow& row) {
    return row.id == id && row.quantity == quantity && (kind.empty() ? row.kind != "node" : row.kind == kind);
  });
  return found != run.series.end() ? &*found : nullptr;
}

/// That of the link that arrives at the node or leaves it. At a junction it is not known which branch WHAMO means.
const SeriesRow* flow_at(const RunResult& run, const std::string& node) {
  const auto arriving = std::ranges::count(run.links, node, &LinkRow::to);
  if (arriving > 1 || std::ranges::count(run.links, node, &LinkRow::from) > 1) return nullptr;
  const auto link = std::ranges::find(run.links, node, arriving == 1 ? &LinkRow::to : &LinkRow::from);
  if (link == run.links.end()) return nullptr;
  return find_series(run, link->kind, link->id,
                     link->kind != "pipe" ? "flow"
                     : arriving == 1      ? "flow_to"
                                          : "flow_from");
}

/// Null if the run has no such series.
const SeriesRow* counterpart(const RunResult& run, const WhamoSeries& theirs) {
  using enum WhamoSeries::Quantity;
  if (theirs.quantity == other) return nullptr;
  if (!theirs.of_node)
    return find_series(run, "", theirs.id,
                       theirs.quantity == level   ? "level"
                       : theirs.quantity == speed ? "speed"
                                                  : "flow");
  return theirs.quantity == flow ? flow_at(run, theirs.id) : find_series(run, "node", theirs.id, "head");
}

void compare_series(const RunResult& run, const SeriesRow& ours, const WhamoSeries& theirs,
                    SeriesComparison& comparison, ComputedSeries& computed) {
  const Trace reference = part_between({theirs.time, theirs.value}, 0, run.time.back() + 0.005);
  if (!reference.time.empty())
    compare_traces({run.time, run.history.column(&ours - run.series.data())}, reference, comparison, computed);
  if (!std::isnan(theirs.max)) compare_extremes(ours.max, ours.min, theirs.max, theirs.min, comparison, computed);
}

/// Records every series, on a finer spacing than WHAMO's, and for as long if the case gives no duration.
Document planned_for(Document document, const Scenario& scenario, const WhamoOutput& output) {
  constexpr double most_samples = 20000;
  double end = std::fmax(0, output.duration), spacing = infinity;
  for (const WhamoSeries& series : output.series) {
    if (series.time.size() < 2) continue;
    end = std::max(end, series.time.back());
    spacing = std::min({spacing, series.time[1] - series.time[0], spacing_of({series.time})});
  }
  const double duration = scenario.settings.duration > 0 ? scenario.settings.duration : end;
  if (duration > 0 && scenario.settings.duration == 0) set_setting(document, scenario.name, "duration", {duration});
  if (spacing > 0 && spacing < duration) {
    const double parts = std::clamp(std::floor(spacing * most_samples / duration), 1.0, 8.0);
    set_setting(document, scenario.name, "output_interval", {std::max(spacing / parts, duration / most_samples / 4)});
  }
  set_setting(document, scenario.name, "record", {std::string("all")});
  return document;
}

std::string first_few(std::vector<std::string> names) {
  constexpr std::size_t most = 6;
  if (names.size() > most + 1) {
    names[most] = fmt::format("and {} more", names.size() - most);
    names.resize(most + 1);
  }
  return joined(names);
}

void warn_if_of_another_run(const WhamoOutput& output, const Results& results, const std::string& file, Notes& notes) {
  const std::string theirs = to_lower(output.title), ours = to_lower(trim(results.title));
  if (!ours.starts_with(theirs) && !theirs.starts_with(ours))
    notes.warn(file, fmt::format("its title is {}, so it may be the output of another deck", in_quotes(output.title)));
  const double duration = results.scenarios.front().run.duration;
  if (std::abs(output.duration - duration) > 0.01 * duration + 0.01) {
    notes.warn(
        file,
        fmt::format("its summary covers {:g} s and this run {:.4g} s, so their extremes may differ for that reason",
                    output.duration, duration));
  }
}

std::vector<SeriesComparison> compare_all(const WhamoOutput& output, ScenarioResult& scenario,
                                          const std::optional<RunResult>& other, const std::string& file) {
  RunResult& run = scenario.run;
  std::vector<SeriesComparison> comparisons;
  std::vector<std::string> absent, unlike, lost;
  std::set<std::string> seen;
  for (const WhamoSeries& theirs : output.series) {
    if (!seen.insert(theirs.heading).second) continue;
    const bool is_lost = theirs.time.empty() && std::isnan(theirs.max);
    const SeriesRow* ours = counterpart(run, theirs);
    if (ours == nullptr || is_lost) {
      const bool has_node = std::ranges::count(run.nodes, theirs.id, &NodeRow::id) > 0;
      (is_lost ? lost : theirs.of_node && !has_node ? absent : unlike).push_back(theirs.heading);
      continue;
    }
    const std::string name =
        theirs.of_node && ours->kind != "node" ? address_of("node", theirs.id) + ".flow" : series_name(*ours);
    SeriesComparison comparison{scenario.name, name, ours->unit, file};
    compare_series(run, *ours, theirs, comparison, comparison.own);
    if (const SeriesRow* second = other ? counterpart(*other, theirs) : nullptr)
      compare_series(*other, *second, theirs, comparison, comparison.other);
    if (!std::isnan(comparison.own.max)) comparisons.push_back(std::move(comparison));
  }
  if (!absent.empty()) run.notes.warn(file, "the case has no node for " + first_few(absent));
  if (!unlike.empty())
    run.notes.assume(file, "not compared, since no series here means the same: " + first_few(unlike));
  if (!lost.empty()) run.notes.assume(file, "not compared, since WHAMO did not write its values: " + first_few(lost));
  return comparisons;
}

}  // namespace

Results compare_with_whamo(const Document& document, const std::filesystem::path& file, const RunOptions& options) {
  const std::string name = file.filename().string();
  const std::vector<std::string> names = scenario_names(document);
  if (names.size() > 1) {
    throw InputError({}, fmt::format("{} is the output of one run, and the case has {} scenarios", name, names.size()),
                     fmt::format("choose one, with --scenario {}", names.front()));
  }
  RunOptions noted = options;
  const WhamoOutput output = read_whamo_output(read_source(file), noted.notes);
  const Scenario scenario = build_scenario(document, names.front(), Purpose::transient);
  Document planned = planned_for(document, scenario, output);
  Results results = run_case(planned, part_of(noted, 0, 0.5));
  Notes& notes = results.scenarios.front().run.notes;
  warn_if_of_another_run(output, results, name, notes);

  const std::string scheme(scheme_of(results.scenarios.front().run));
  Agreement agreement{"whamo", scheme, scheme == "whamo" ? "characteristics" : "whamo"};
  std::optional<RunResult> other;
  const std::string error = error_from([&] {
    set_setting(planned, scenario.name, "scheme", {agreement.other_scheme});
    other = simulate(build_scenario(planned, scenario.name, Purpose::transient), part_of(options, 0.5, 1).execution());
  });
  if (!other) {
    notes.warn(
        "", fmt::format("only one scheme is shown, since \"{}\" could not be run: {}", agreement.other_scheme, error));
    agreement.other_scheme.clear();
  }
  agreement.comparisons = compare_all(output, results.scenarios.front(), other, name);
  if (agreement.comparisons.empty()) {
    throw InputError({}, fmt::format("{} has no head, discharge, level or speed that the case has", name),
                     "give the deck that WHAMO made this file from");
  }
  attach(std::move(agreement), results);
  return results;
}

}  // namespace surge::comparing
