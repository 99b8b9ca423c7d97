#include "tools/workbench/views/studies.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/case/comparison.hpp"
#include "tools/case/words.hpp"
#include "tools/protection/protect.hpp"
#include "tools/report/page.hpp"
#include "tools/results/collapse_wording.hpp"
#include "tools/results/governing.hpp"
#include "tools/results/trial_wording.hpp"
#include "tools/studies/closure.hpp"
#include "tools/studies/size.hpp"
#include "tools/workbench/views/forms.hpp"
#include "tools/workbench/views/verdict.hpp"

namespace surge::workbench {
namespace {

std::vector<std::string> remarks_on(const Results& results) {
  std::vector<std::string> remarks = caveats_about(results);
  remarks.insert(remarks.begin(), governing_words(results));
  for (const std::string& warning : texts_of(notes_of(results), NoteType::warning))
    remarks.push_back("Warning: " + warning);
  return remarks;
}

Json trial_rows(const StudyResult& study) {
  const Wording say{study.results.units};
  Json rows = Json::array();
  for (const SweepPoint& point : study.results.sweep->points) {
    const bool ran = point.error.empty();
    rows.push_back({{"value", study.variable.text_of(rounded(study.variable.from_si(point.values.front()), 10))},
                    {"status", !ran                  ? "none"
                               : !point.passed       ? "fail"
                               : point.still_growing ? "incomplete"
                                                     : "pass"},
                    {"highest", ran ? highest_text(point, say) : ""},
                    {"lowest", ran ? say.pressure(point.pressure_min) : ""},
                    {"rule", ran ? report::in_words(governing_rule_of(point)) : point.error},
                    {"shortcut", shortcut_of(point)}});
  }
  return rows;
}

/// `least` names the answer, and `settings` are the ADDRESS=VALUE texts that put it into the case.
Json search_view(const OpenCase& open, const Document& document, const StudyResult& study, std::string_view least,
                 const std::vector<std::string>& settings) {
  const Variable& variable = study.variable;
  const std::string best = variable.text_of(study.best);
  std::vector<std::string> remarks = remarks_on(study.results), larger;
  for (const double number : study.larger_failures) larger.push_back(variable.text_of(number));
  if (!larger.empty()) remarks.push_back(fmt::format("Take care: larger values fail too: {}.", joined(larger)));
  if (study.found && study.best == variable.span.low)
    remarks.emplace_back("That is the low end of the range, so less may do.");
  if (!study.longer_runs.empty()) remarks.emplace_back("The answer takes a longer duration, so that the run settles.");
  const std::string headline =
      !study.found          ? fmt::format("Nothing from {} to {} meets the limits. The nearest miss is {}",
                                          variable.text_of(variable.span.low), variable.text_of(variable.span.high), best)
      : study.still_growing ? fmt::format("{} passes so far, but its run did not settle", best)
      : study.passed()      ? fmt::format("The {} that meets the limits is {}", least, best)
                            : fmt::format("{} will do where it plays a part, but another scenario fails", best);
  CaseFile changed{document};
  for (const std::string& setting : settings) apply_setting(changed, setting);
  const Json option{{"title", "Use " + best},
                    {"text", with_differences(open.text, document, keeping_comparisons(document, changed.document))}};
  return {{"status", study.passed()                       ? "pass"
                     : study.found && study.still_growing ? "incomplete"
                                                          : "fail"},
          {"headline", headline},
          {"remarks", remarks},
          {"trials", trial_rows(study)},
          {"footnote", shortcut_remark(*study.results.sweep)},
          {"options", study.found ? Json::array({option}) : Json::array()}};
}

Json scheme_view(const OpenCase& open, const Document& document, const ProtectionOption& option) {
  Json devices = Json::array();
  for (const Proposal& device : option.devices) {
    std::vector<std::string> sizes;
    for (const auto& word : device.words) sizes.push_back(word.first + ' ' + word.second);
    for (const Proposal::Quantity& size : device.quantities)
      sizes.push_back(report::in_words(size.key) + ' ' + size.text());
    devices.push_back(Json::array({label_of(device.kind) + ' ' + device.id, joined(sizes)}));
  }
  std::vector<std::string> remarks = remarks_on(option.results);
  std::vector<std::string_view> holds, doubts;
  for (const Sensitivity& one : option.sensitivities) (one.outcome.passed ? holds : doubts).push_back(one.change);
  if (!holds.empty()) remarks.push_back(fmt::format("It still passes with {}.", listed(holds)));
  if (!doubts.empty()) remarks.push_back(fmt::format("Take care: it does not pass with {}.", listed(doubts)));
  if (!std::isnan(option.cost)) remarks.push_back(fmt::format("By the case's prices it costs {:.0f}.", option.cost));
  return {{"title", option.passed ? "Use this scheme" : "Start from this scheme"},
          {"name", report::capitalised(option.name)},
          {"devices", devices},
          {"remarks", remarks},
          {"text", with_differences(open.text, document, option.document)}};
}

}  // namespace

Json size_view(const OpenCase& open, const std::string& range, RunOptions options) {
  const Document document = open.resolved(options.notes);
  const SizeResult study = size(document, std::string_view(range), options);
  std::vector<std::string> settings = study.longer_runs;
  settings.push_back(study.variable.address + '=' + study.variable.text_of(study.best));
  return search_view(open, document, study, "least value", settings);
}

Json closure_view(const OpenCase& open, const std::string& valve, int stages, RunOptions options) {
  const Document document = open.resolved(options.notes);
  const ClosureResult study = shortest_closure(document, {valve, stages}, options);
  return search_view(open, document, study, study.two_stages ? "shortest closure in two stages" : "shortest closure",
                     study.settings);
}

Json protect_view(const OpenCase& open, const std::string& measures, RunOptions options) {
  const Document document = open.resolved(options.notes);
  const Protection protection = protect(document, parse_measures(measures), options);
  const ProtectionOption& best = protection.options.front();
  Json schemes = Json::array();
  for (const ProtectionOption& option : protection.options) {
    if (!option.devices.empty()) schemes.push_back(scheme_view(open, document, option));
  }
  std::vector<std::string> remarks{protection.obstacle};
  for (const Note& note : Wording{best.results.units}.notes(protection.notes)) remarks.push_back(note.line());
  if (schemes.empty()) std::ranges::copy(remarks_on(best.results), std::back_inserter(remarks));
  return {{"status", protection.passed() ? "pass" : "fail"},
          {"headline", !protection.passed() ? "No scheme was found that meets the limits"
                       : schemes.empty()    ? "The case meets the limits as it stands"
                       : schemes.size() > 1 ? fmt::format("{} schemes meet the limits, the best first", schemes.size())
                                            : "One scheme meets the limits"},
          {"remarks", remarks},
          {"options", schemes}};
}

}  // namespace surge::workbench
