#include "tools/cli/protection_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/case/words.hpp"
#include "tools/cli/text_table.hpp"
#include "tools/cli/wording.hpp"
#include "tools/results/governing.hpp"

namespace surge::cli {
namespace {

std::string device_lines(const ProtectionOption& option) {
  TextTable table("ll");
  for (const Proposal& device : option.devices) {
    std::vector<std::string> keys;
    for (const auto& [key, word] : device.words) keys.push_back(fmt::format("{} {}", key, word));
    for (const Proposal::Quantity& quantity : device.quantities) keys.push_back(quantity.key + ' ' + quantity.text());
    table.add({address_of(device.kind, device.id), joined(keys)});
  }
  return table.text();
}

std::string margin_lines(const ProtectionOption& option, const Wording& say) {
  std::string lines;
  std::vector<std::string_view> passed;
  for (const auto& [change, outcome] : option.sensitivities) {
    if (outcome.passed) {
      passed.emplace_back(change);
    } else if (outcome.unsettled || !outcome.error.empty()) {
      lines += fmt::format("  It cannot be judged with {}: {}.\n", change,
                           outcome.unsettled ? "the run does not settle" : outcome.error);
    } else {
      lines += fmt::format("  It FAILS with {}: {} in {}, in scenario {}.\n", change, outcome.check.rule,
                           say.place(outcome.check), outcome.scenario);
    }
  }
  return (passed.empty() ? "" : fmt::format("  It still passes with {}.\n", listed(passed))) + lines;
}

std::string option_lines(const ProtectionOption& option, const Wording& say) {
  const ScenarioResult& worst = governing_scenario(option.results.scenarios);
  return device_lines(option) +
         fmt::format("  Closest check: in scenario {}, {}.\n", worst.name,
                     say.finding(*governing_check(worst.checks))) +
         margin_lines(option, say);
}

std::string ranking_line(const std::vector<ProtectionOption>& options) {
  const auto priced = std::ranges::count_if(options, [](const auto& one) { return !std::isnan(one.cost); });
  if (options.size() == 1) return "";
  const std::string margins =
      options.front().has_margin() && !options.back().has_margin()
          ? "Those that fail with another wave speed or charge of air come after those that do not.\n"
          : "";
  if (priced == std::ssize(options)) return "The schemes are ranked by the case's [costs].\n" + margins;
  return fmt::format("{} ranked by a score. {}\n",
                     priced == 0 ? "With no prices under [costs], the schemes are"
                                 : "The schemes that [costs] cannot price come last,",
                     ranking_rule) +
         margins;
}

}  // namespace

std::string text_of(const Protection& protection) {
  const ProtectionOption& best = protection.options.front();
  const Wording say{best.results.units};
  std::vector<Note> notes = say.notes(protection.notes);
  std::ranges::copy(notes_of(best.results), std::back_inserter(notes));
  std::string text = heading(best.results.title) + assumptions_in(notes);
  if (!protection.passed()) {
    return text + fmt::format("No scheme was found that meets the limits. The nearest miss is: {}\n{}{}\n", best.name,
                              device_lines(best), protection.obstacle);
  }
  const std::string cautions =
      unchecked_peak_line(best.results) + unchecked_vacuum_line(best.results) + damping_line(best.results);
  if (best.devices.empty())
    return text + "The case meets the limits as it stands.\n" + option_lines(best, say) + cautions;
  for (std::size_t i = 0; i < protection.options.size(); ++i) {
    const ProtectionOption& option = protection.options[i];
    const std::string rank =
        std::isnan(option.cost) ? fmt::format("score {:.1f}", option.score) : fmt::format("cost {:.0f}", option.cost);
    text += fmt::format("Scheme {}: {} ({})\n{}\n", i + 1, option.name, rank, option_lines(option, say));
  }
  text += "Each scheme passes a full, settled run of every scenario.\n" + ranking_line(protection.options);
  return text + cautions;
}

}  // namespace surge::cli
