#include "tools/case/size_limits.hpp"

#include <fmt/core.h>

namespace surge {
namespace {

constexpr std::size_t million = 1'000'000;
constexpr std::size_t max_elements = million, max_rows = 5 * million, max_values_in_scenarios = 20 * million;

}  // namespace

void check_element_count(std::size_t count, const Location& where) {
  if (count <= max_elements) return;
  throw InputError(where,
                   fmt::format("the case has {} elements, over the limit of {} million", count, max_elements / million),
                   "leave out the parts of the network that are far from the event");
}

void check_row_count(std::size_t count, const Location& where) {
  if (count <= max_rows) return;
  throw InputError(
      where, fmt::format("the case's tables have {} rows, over the limit of {} million", count, max_rows / million),
      "thin them out; a table counts once for each element that uses it");
}

void check_scenario_count(std::size_t count, const Document& document) {
  if (count < 2) return;
  std::size_t values = 0;
  for (const Member& member : document.members()) values += member.key == "scenario" ? 0 : count_values(member.value);
  if (count * values <= max_values_in_scenarios) return;
  const Value* scenarios = document.find("scenario");
  throw InputError(
      scenarios != nullptr ? scenarios->where : Location(),
      fmt::format("{} scenarios of {} values each are over the limit of {} million values", count, values,
                  max_values_in_scenarios / million),
      "keep fewer in the file; or on the command line use a sweep, or run a few at a time with --scenario");
}

std::size_t count_values(const Value& value) {
  std::size_t count = 0;
  if (const Table* table = value.as<Table>()) {
    for (const Member& member : table->members()) count += count_values(member.value);
  } else if (const Array* array = value.as<Array>()) {
    for (const Value& item : *array) count += count_values(item);
  }
  return count > 0 ? count : 1;
}

}  // namespace surge
