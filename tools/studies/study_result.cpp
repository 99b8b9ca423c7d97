#include "tools/studies/study_result.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/errors.hpp"
#include "tools/formats/case_file.hpp"
#include "tools/formats/toml/writer.hpp"
#include "tools/results/governing.hpp"

namespace surge {
namespace {

/// Notes each run that went on past its duration, and puts its length and step in the results' case, so that running
/// that case gives these results again.
void record_longer_runs(StudyResult& study, const Document& document) {
  CaseFile lengthened{document};
  for (ScenarioResult& result : study.results.scenarios) {
    const double given = build_scenario(document, result.name, Purpose::transient).settings.duration;
    RunResult& run = result.run;
    if (given == 0 || run.duration == given) continue;
    run.notes.assume("settings.duration", {"the run had not settled by {:g}, so the study went on to {:.4g}",
                                           Figure{given, "s"}, Figure{run.duration, "s"}});
    const std::string layer = document.find("scenario") != nullptr ? address_of("scenario", result.name) + '.' : "";
    study.longer_runs.push_back(fmt::format("{}settings.duration={:.15g} s", layer, run.duration));
    if (!run.damped) study.longer_runs.push_back(fmt::format("{}settings.time_step={} s", layer, run.time_step));
  }
  for (const std::string& setting : study.longer_runs) apply_setting(lengthened, setting);
  study.results.case_text = to_toml(lengthened.document);
}

void require_a_limit(const LeastSearch& search) {
  if (search.points().at(search.best()).margin < infinity) return;
  throw InputError({}, "no check can be made, so every value would pass",
                   "give the case some [limits], or its pipes a rating");
}

/// The whole run of the best number. It is also the longer run that the search needs, if that number had not settled.
Results confirmed(const StudyResult& study, LeastSearch& search, const std::function<Document(double)>& document_at,
                  RunOptions options) {
  options.run_on = search.least_passing().has_value();
  const double best = search.best();
  try {
    Results results = run_case(document_at(best), options);  // if no trial could run, this throws the reason
    Document searched = document_at(best);
    for (const std::string& name : study.unaffected) searched.table("scenario").erase(name);
    search.settle(point_of(searched, study.results.sweep->node_ids, results.scenarios));
    if (search.best() == best && search.least_passing().has_value() == options.run_on) return results;
  } catch (const Failure&) {
    search.settle();
    if (search.best() == best) throw;
  }
  return confirmed(study, search, document_at, options);
}

}  // namespace

bool StudyResult::passed() const { return found && all_passed(results.scenarios) && !still_growing; }

const SweepPoint& StudyResult::governing_trial() const {
  const std::vector<SweepPoint>& trials = results.sweep->points;
  const auto trial = std::ranges::find(trials, std::vector{variable.to_si(best)}, &SweepPoint::values);
  return found && trial != trials.begin() && trial[-1].error.empty() ? trial[-1] : *trial;
}

void conclude(StudyResult& study, LeastSearch& search, const std::function<Document(double)>& document_at,
              const RunOptions& options) {
  require_a_limit(search);
  Results whole_run = confirmed(study, search, document_at, part_of(options, search_share, 1));
  study.best = search.best();
  study.found = search.least_passing().has_value();
  Sweep trials = std::move(*study.results.sweep);
  trials.addresses = {study.variable.address};
  trials.units = {study.variable.stored_unit()};
  for (const auto& [number, tried] : search.points()) {
    trials.points.push_back(tried.point);
    trials.points.back().values = {study.variable.to_si(number)};
    if (study.found && number > study.best && !tried.point.passed) study.larger_failures.push_back(number);
  }
  study.results = std::move(whole_run);
  record_longer_runs(study, document_at(study.best));
  study.still_growing = study.found && std::ranges::any_of(design_results(study.results.scenarios), incomplete);
  if (study.passed()) trials.answer = study.variable.to_si(study.best);
  study.results.sweep = std::move(trials);
}

}  // namespace surge
