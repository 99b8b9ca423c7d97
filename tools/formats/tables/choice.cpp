#include "tools/formats/tables/choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/case/quantities.hpp"
#include "tools/case/words.hpp"

namespace surge::csv {

std::size_t choose(const Value& choice, std::string_view what, const std::vector<std::string>& names,
                   std::string_view address, std::string_view file) {
  const std::string wanted = unquoted(choice);
  if (std::ranges::count(names, wanted) == 1) return std::ranges::find(names, wanted) - names.begin();
  const auto is_meant = [&](std::string_view name) { return same_ignoring_case(trim(name), trim(wanted)); };
  const std::ptrdiff_t matches = std::ranges::count_if(names, is_meant);
  if (matches == 1) return std::ranges::find_if(names, is_meant) - names.begin();
  const double number = parse_number(wanted).value_or(0);
  if (number >= 1 && number <= static_cast<double>(names.size()) && number == std::round(number))
    return static_cast<std::size_t>(number) - 1;
  throw InputError(choice.where,
                   fmt::format("{}: {} = {} names {} {}{} of {}", address, what, as_written(choice),
                               matches == 0 ? "no" : "several", what, matches == 0 ? "" : "s", file),
                   "choose " + describe_choices(names));
}

std::string describe_choices(const std::vector<std::string>& names) {
  constexpr std::size_t most_listed = 20;
  std::vector<std::string> labels;
  for (std::size_t i = 0; i < std::min(names.size(), most_listed); ++i) {
    const std::string name = as_written({names[i]}), number = std::to_string(i + 1);
    labels.push_back(names[i].empty()                          ? number
                     : std::ranges::count(names, names[i]) > 1 ? fmt::format("{} (named {})", number, name)
                                                               : name);
  }
  if (names.size() > most_listed) labels.push_back(fmt::format("one of {} others", names.size() - most_listed));
  return listed(labels);
}

}  // namespace surge::csv
