#include "tools/cli/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "tools/case/words.hpp"
#include "tools/results/damping.hpp"
#include "tools/results/governing.hpp"
#include "tools/results/wording.hpp"

namespace surge::cli {
namespace {

constexpr std::size_t short_list = 20, shown_of_a_sort = 2;

/// The words of a note, without its addresses, its figures and the scenarios that it is in.
std::string sort_of_note(std::string_view line) {
  const std::size_t colon = line.find(": ");
  if (colon != std::string_view::npos) line.remove_prefix(colon);
  std::string words;
  for (const std::string_view word : split(line.substr(0, line.rfind(" (in ")), ' ')) {
    if (std::ranges::none_of(word, is_digit)) words += word;
  }
  return words;
}

/// A long list is shortened only by notes that differ from one that is shown in no more than their element and their
/// figures, as those of sixty pumps do.
std::vector<std::string> without_repeats(const std::vector<Note>& notes, NoteType type) {
  std::vector<std::string> all = texts_of(notes, type), lines;
  if (all.size() <= short_list) return all;
  std::map<std::string, std::size_t> total, seen;
  for (const std::string& line : all) ++total[sort_of_note(line)];
  for (const std::string& line : all) {
    const std::string sort = sort_of_note(line);
    const std::size_t place = ++seen[sort], of = total[sort];
    if (place > shown_of_a_sort && of > shown_of_a_sort + 1) continue;
    const bool ends_its_sort = place == shown_of_a_sort && of > shown_of_a_sort + 1;
    lines.push_back(ends_its_sort ? fmt::format("{} (and {} more like it, which --json lists)", line, of - place)
                                  : line);
  }
  return lines;
}

}  // namespace

std::string heading(const std::string& title) { return title.empty() ? "" : title + "\n\n"; }

std::string wrote(const std::vector<std::filesystem::path>& files) {
  return files.empty() ? "" : fmt::format("Wrote {}\n", joined({files.begin(), files.end()}));
}

std::string unchecked_peak_line(const Results& results) {
  if (std::ranges::any_of(design_results(results.scenarios), has_ceiling)) return "";
  return "Take care: the highest pressure was not checked, since the case gives no rating or other limit for it.\n";
}

std::string unchecked_vacuum_line(const Results& results) {
  constexpr double slight_vacuum = -1e4;  // Pa
  double lowest = 0;
  for (const ScenarioResult& scenario : design_results(results.scenarios)) {
    const auto check = std::ranges::find(scenario.checks, "min_pressure", &Check::rule);
    const EnvelopeRow* low = lowest_pressure_row(scenario.run);
    if (low != nullptr && check->status == CheckStatus::not_made) lowest = std::min(lowest, low->pressure_min);
  }
  if (lowest > slight_vacuum) return "";
  return fmt::format(
      "Take care: the pressure falls to {}. Give limits.min_pressure if the pipes or the water "
      "must not see such a vacuum.\n",
      Wording{results.units}.pressure(lowest));
}

std::string damping_line(const Results& results) {
  return rests_on_damped_peaks(results) ? fmt::format("TAKE CARE: {}\n", damping_caveat) : "";
}

void print_warnings(const std::vector<Note>& notes, Console& console) {
  for (const std::string& line : without_repeats(notes, NoteType::warning))
    console.remark(Note{NoteType::warning, line}.line());
}

std::string assumptions_in(const std::vector<Note>& notes) {
  const std::vector<std::string> lines = without_repeats(notes, NoteType::assumption);
  return lines.empty() ? "" : fmt::format("Assumed\n  {}\n\n", joined(lines, "\n  "));
}

}  // namespace surge::cli
