#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "tools/comparing/references.hpp"
#include "tools/comparing/traces.hpp"
#include "tools/results/damping.hpp"
#include "tools/results/hdf5/results_file.hpp"
#include "tools/results/tables.hpp"
#include "tools/results/wording.hpp"

namespace surge::comparing {
namespace {

/// The stored run for each scenario: the one of its name, or the only one if no name is shared.
std::map<std::string, const RunResult*> stored_runs(const std::vector<std::string>& names, const Results& stored,
                                                    const std::string& file) {
  std::map<std::string, const RunResult*> runs;
  std::vector<std::string> theirs;
  for (const ScenarioResult& scenario : stored.scenarios) {
    theirs.push_back(scenario.name);
    if (std::ranges::count(names, scenario.name) > 0) runs[scenario.name] = &scenario.run;
  }
  if (runs.empty() && theirs.size() == 1) {
    for (const std::string& name : names) runs[name] = &stored.scenarios.front().run;
  }
  if (!runs.empty()) return runs;
  throw InputError({},
                   theirs.empty() ? fmt::format("{} holds no run", file)
                                  : fmt::format("{} has none of the case's scenarios; it has {}", file, joined(theirs)),
                   "give the results of `surgeline run`, with a scenario of the same name or with only one");
}

/// The comparisons of one scenario with one stored run.
class RunPair {
 public:
  RunPair(ScenarioResult& scenario, const RunResult& stored, const std::string& file)
      : scenario_(scenario), ours_(scenario.run), theirs_(stored), file_(file) {}

  std::vector<SeriesComparison> compare() && {
    compare_histories();
    compare_other_nodes();
    const bool both_settled = ours_.settled == true && theirs_.settled == true;
    if (!both_settled && std::abs(ours_.duration - theirs_.duration) > 0.01 * ours_.duration) {
      scenario_.run.notes.warn(
          file_,
          fmt::format("its run lasts {:.4g} s and this one {:.4g} s, so their extremes may differ for that reason",
                      theirs_.duration, ours_.duration));
    }
    if (unmatched_ > 0)
      scenario_.run.notes.assume(file_,
                                 fmt::format("{} of its series are not in this run, and are not compared", unmatched_));
    return std::move(comparisons_);
  }

 private:
  /// Pressures are left out, since they would repeat the comparison of heads.
  void compare_histories() {
    constexpr std::size_t read_at_once = 256;
    std::map<std::string, std::size_t> by_name;
    for (std::size_t i = 0; i < ours_.series.size(); ++i) by_name[series_name(ours_.series[i])] = i;
    std::vector<std::size_t> own, stored;
    for (std::size_t i = 0; i < theirs_.series.size(); ++i) {
      if (theirs_.series[i].quantity == "pressure") continue;
      const auto found = by_name.find(series_name(theirs_.series[i]));
      if (found == by_name.end()) {
        ++unmatched_;
        continue;
      }
      own.push_back(found->second);
      stored.push_back(i);
      if (own.size() == read_at_once) compare_columns(std::exchange(own, {}), std::exchange(stored, {}));
    }
    if (!own.empty()) compare_columns(own, stored);
  }

  void compare_columns(const std::vector<std::size_t>& own, const std::vector<std::size_t>& stored) {
    const std::vector<Trace> computed = traces_of(ours_, own), references = traces_of(theirs_, stored);
    for (std::size_t i = 0; i < own.size(); ++i) {
      const SeriesRow &ours = ours_.series[own[i]], &theirs = theirs_.series[stored[i]];
      SeriesComparison& comparison = add(series_name(ours), ours.unit);
      const Trace reference = part_between(references[i], 0, ours_.time.back() * (1 + 1e-9));
      if (!reference.time.empty()) compare_traces(computed[i], reference, comparison, comparison.own);
      compare_extremes(ours.max, ours.min, theirs.max, theirs.min, comparison, comparison.own);
      if (ours.kind == "node" && ours.quantity == "head") nodes_with_history_.insert(ours.id);
    }
  }

  /// Those whose history one of the runs did not record.
  void compare_other_nodes() {
    std::map<std::string_view, const NodeRow*> stored;
    for (const NodeRow& node : theirs_.nodes) stored[node.id] = &node;
    for (const NodeRow& node : ours_.nodes) {
      const NodeRow* theirs = stored[node.id];
      if (theirs == nullptr || nodes_with_history_.contains(node.id)) continue;
      SeriesComparison& comparison = add(address_of("node", node.id) + ".head", "m");
      compare_extremes(node.head_max, node.head_min, theirs->head_max, theirs->head_min, comparison, comparison.own);
    }
  }

  SeriesComparison& add(std::string series, std::string unit) {
    return comparisons_.emplace_back(SeriesComparison{scenario_.name, std::move(series), std::move(unit), file_});
  }

  ScenarioResult& scenario_;
  const RunResult &ours_, &theirs_;
  const std::string& file_;
  std::vector<SeriesComparison> comparisons_;
  std::set<std::string> nodes_with_history_;
  int unmatched_ = 0;
};

}  // namespace

Results compare_with_results(const Document& document, const std::filesystem::path& file, const RunOptions& options) {
  const std::string name = file.filename().string();
  const Results stored = read_results(file);
  const std::map<std::string, const RunResult*> runs = stored_runs(scenario_names(document), stored, name);
  RunOptions noted = options;
  std::vector<std::string> names;
  for (const std::string& scenario : scenario_names(document)) {
    if (runs.contains(scenario)) names.push_back(scenario);
    if (!runs.contains(scenario))
      noted.notes.assume(address_of("scenario", scenario), "left out, since it is not in " + name);
  }
  Document planned = with_scenarios(document, names);
  for (const auto& [scenario, run] : runs) {
    if (run->time.size() > 2 && run->time[1] > 0) set_setting(planned, scenario, "output_interval", {run->time[1]});
  }
  Results results = run_case(planned, noted);

  Agreement agreement{"results", std::string(scheme_of(results.scenarios.front().run))};
  for (ScenarioResult& scenario : results.scenarios) {
    for (SeriesComparison& comparison : RunPair(scenario, *runs.at(scenario.name), name).compare())
      agreement.comparisons.push_back(std::move(comparison));
  }
  if (agreement.comparisons.empty()) {
    throw InputError({}, fmt::format("{} has no node or element with the id of one in the case", name),
                     "give the results of the same system, or of a variant of it");
  }
  attach(std::move(agreement), results);
  return results;
}

}  // namespace surge::comparing
