#include "tools/protection/durations.hpp"

#include <fmt/core.h>

#include <cmath>

#include "tools/case/overrides.hpp"
#include "tools/results/governing.hpp"

namespace surge {
namespace {

/// Up to two figures, and to whole seconds.
double round_duration(double seconds) {
  const double grain = std::max(1.0, std::pow(10.0, std::floor(std::log10(seconds)) - 1));
  return std::ceil(seconds / grain) * grain;
}

/// The option in the `timed` case. The automatic step depends on the duration, so `same_steps` fixes it at the
/// option's.
ProtectionOption timed_option(const ProtectionOption& settled, const Document& timed, bool same_steps,
                              const RunOptions& options) {
  ProtectionOption option = settled;
  option.document = timed;
  std::vector<Notes> notes;
  for (const ScenarioResult& result : settled.results.scenarios) {
    Notes& own = notes.emplace_back();
    const double given = build_scenario(timed, result.name, Purpose::transient).settings.duration;
    if (result.comparison || given == 0) continue;
    const auto set = [&](std::string_view key, double seconds) {
      set_address(option.document, fmt::format("{}.settings.{}", address_of("scenario", result.name), key),
                  {fmt::format("{} s", seconds)});
    };
    if (same_steps) set("time_step", result.run.time_step);
    if (given >= result.run.duration) continue;
    const double longer = round_duration(result.run.duration);
    set("duration", longer);
    own.assume("settings.duration", {"it is lengthened from {:g} to {:g}, so that the run settles", Figure{given, "s"},
                                     Figure{longer, "s"}});
  }
  run_option(option, options);
  for (std::size_t i = 0; i < notes.size(); ++i) option.results.scenarios[i].run.notes.append(notes[i]);
  return option;
}

}  // namespace

bool erase_durations(Document& document) {
  const auto erase_in = [](Table& layer) {
    Table* settings = table_in(&layer, "settings");
    if (settings == nullptr || settings->find("duration") == nullptr) return false;
    settings->erase("duration");
    if (settings->empty()) layer.erase("settings");
    return true;
  };
  bool erased = erase_in(document);
  if (document.find("scenario") == nullptr) return erased;
  for (const std::string& name : scenario_names(document)) erased |= erase_in(document.table("scenario").table(name));
  return erased;
}

void run_option(ProtectionOption& option, const RunOptions& options) {
  option.results = run_case(option.document, options);
  option.passed = all_passed_and_settled(option.results.scenarios);
}

void restore_durations(ProtectionOption& option, const Document& timed, const RunOptions& options) {
  ProtectionOption restored = timed_option(option, timed, false, options);
  if (!restored.passed) restored = timed_option(option, timed, true, options);
  // On the same step, a failure is one that the user's longer run has found, and it stands.
  if (restored.passed || !all_passed(restored.results.scenarios)) {
    option = std::move(restored);
    return;
  }
  option.results.scenarios.front().run.notes.assume(
      "settings.duration", "it is left out of the case, since a run of a fixed length did not end settled");
}

}  // namespace surge
