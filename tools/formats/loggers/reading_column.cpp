#include "tools/formats/loggers/reading_column.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/case/quantities.hpp"
#include "tools/case/units.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/tables/heading_units.hpp"
#include "tools/formats/tables/headings.hpp"
#include "tools/formats/tables/numbers.hpp"

namespace surge::logger {
namespace {

using Indices = std::vector<std::size_t>;

constexpr std::string_view pressure_words = "pressure pressures press pres p druck pression presion presión pressione";
constexpr std::string_view head_words = "head h hgl level elevation piezometric aod maod ahd mahd asl masl datum";
constexpr std::string_view other_words = "baro barometric atmospheric ambient temp temperature battery flow";

bool has_any_word(std::string_view text, std::string_view list) {
  return csv::any_among(csv::words_of(text), list) || csv::any_among(csv::words_of(to_lower(text)), list);
}

/// What a heading, a cell or a key says of the unit.
struct StatedUnit {
  std::string symbol;  ///< empty if it names none
  bool absolute = false;
};

StatedUnit stated_unit(std::string_view words) {
  std::string text = to_lower(words);
  bool absolute = has_any_word(text, "abs absolute absolut") || text.find("(a)") != std::string::npos;
  for (const std::string_view unit : {"mbar", "bar", "psi", "kpa", "mpa"}) {
    for (const std::string_view mark : {"a", " a", "-a"}) {
      const std::string marked = fmt::format("{}{}", unit, mark);
      const std::size_t at = text.find(marked), end = at + marked.size();
      if (at == std::string::npos || (end < text.size() && is_letter(text[end]))) continue;
      absolute = true;
      text.erase(at + unit.size(), mark.size());
    }
  }
  for (const std::string_view mark : {"(a)", "(g)"}) text = replace_all(text, mark, "");
  for (const std::string_view datum : {"maod", "mahd", "masl"}) text = replace_all(text, datum, "m");
  for (const Dimension dimension : {Dimension::pressure, Dimension::length}) {
    std::optional<Unit> unit = find_unit(text, dimension);
    if (!unit) unit = csv::unit_of(text, {"pressure", dimension}).unit;
    if (unit) return {std::string(unit->symbol), absolute};
  }
  return {"", absolute};
}

Indices columns_of_numbers(const LogLayout& layout) {
  Indices found;
  for (std::size_t i = 0; i < layout.columns.size(); ++i) {
    if (layout.columns[i].holds == LogColumn::Holds::number && std::ranges::count(layout.time_columns, i) == 0)
      found.push_back(i);
  }
  return found;
}

class ColumnFinder {
 public:
  ColumnFinder(const csv::Sheet& sheet, const LogLayout& layout, const LoggerRequest& request)
      : sheet_(sheet), layout_(layout), request_(request), numbers_(columns_of_numbers(layout)) {}

  ReadingColumn find() const {
    if (numbers_.empty()) refuse("the file has times, but no readings", "give a column of pressure or head");
    const std::size_t index = request_.column.empty() ? likeliest() : chosen();
    const StatedUnit unit = unit_of(index);
    const std::optional<Unit> length = find_unit(unit.symbol, Dimension::length);
    const double metres =
        length ? length->factor : find_unit(unit.symbol, Dimension::pressure).value().factor / request_.unit_weight;
    const std::string& heading = layout_.columns[index].heading;
    const bool is_head = length && has_any_word(heading, head_words) && !has_any_word(heading, pressure_words);
    const Measured stated = unit.absolute ? Measured::absolute_pressure : is_head ? Measured::head : Measured::pressure;
    return {index, unit.symbol, metres, request_.measured.value_or(stated)};
  }

 private:
  std::string key(std::string_view name) const {
    return fmt::format("{}.{}", address_of("gauge", request_.gauge), name);
  }

  [[noreturn]] void refuse(std::string message, std::string remedy) const {
    const csv::Row& row = &layout_.body.front() > sheet_.rows.data() + layout_.preamble.size()
                              ? sheet_.rows[layout_.preamble.size()]
                              : layout_.body.front();
    throw InputError(sheet_.place(row, row.text), std::move(message), std::move(remedy));
  }

  std::string names_of(const Indices& columns) const {
    std::vector<std::string> names;
    for (const std::size_t i : columns) names.push_back(column_name(layout_, i));
    return listed(names);
  }

  std::size_t chosen() const {
    Indices found = numbers_;
    std::erase_if(found,
                  [&](std::size_t i) { return !csv::matches_name(layout_.columns[i].heading, request_.column); });
    if (found.size() == 1) return found.front();
    const double number = parse_number(request_.column).value_or(0);
    const auto counted =
        std::ranges::find_if(numbers_, [&](std::size_t i) { return static_cast<double>(i + 1) == number; });
    if (counted != numbers_.end()) return *counted;
    refuse(fmt::format("{} = {} names {} column of readings", key("measured_column"), in_quotes(request_.column),
                       found.empty() ? "no" : "more than one"),
           fmt::format("give a column's number from 1, or one of {}", names_of(numbers_)));
  }

  std::size_t likeliest() const {
    Indices found = numbers_;
    std::erase_if(found, [&](std::size_t i) { return has_any_word(layout_.columns[i].heading, other_words); });
    if (found.empty()) refuse("no column is headed as a pressure or a head", "name one with " + key("measured_column"));
    const Indices named = columns_naming(layout_, request_.gauge);
    const auto narrow = [&](const auto& wanted) {
      if (std::ranges::any_of(found, wanted)) std::erase_if(found, [&](std::size_t i) { return !wanted(i); });
    };
    narrow([&](std::size_t i) {
      const std::string& heading = layout_.columns[i].heading;
      return has_any_word(heading, pressure_words) || has_any_word(heading, head_words) ||
             !stated_unit(heading).symbol.empty();
    });
    narrow([&](std::size_t i) { return std::ranges::count(named, i) > 0; });
    if (found.size() == 1) return found.front();
    refuse(fmt::format("the readings could be {}", names_of(found)), "choose one with " + key("measured_column"));
  }

  /// A line above the headings, such as "Units: bar".
  StatedUnit unit_in_preamble() const {
    StatedUnit found;
    for (const csv::Row& row : layout_.preamble) {
      if (!has_any_word(row.text, "unit units einheit") || has_any_word(row.text, other_words)) continue;
      const StatedUnit unit = stated_unit(replace_all(replace_all(row.text.substr(0, 200), ";", " "), "=", " "));
      if (unit.symbol.empty()) continue;
      if (!found.symbol.empty() && unit.symbol != found.symbol) return {};
      found = unit;
    }
    return found;
  }

  /// From the key; or else from the heading, the cells, the next column or the preamble.
  StatedUnit unit_of(std::size_t index) const {
    const LogColumn& column = layout_.columns[index];
    const bool has_next =
        index + 1 < layout_.columns.size() && layout_.columns[index + 1].holds == LogColumn::Holds::text;
    StatedUnit unit = stated_unit(request_.unit);
    if (!request_.unit.empty() && unit.symbol.empty()) {
      refuse(fmt::format("{} = {} is no unit of pressure or head", key("measured_unit"), in_quotes(request_.unit)),
             unit_advice(Dimension::pressure));
    }
    const bool heading_has_brackets = !csv::parts_of(column.heading).bracketed.empty();
    for (const StatedUnit& other :
         {stated_unit(column.heading), stated_unit(csv::read_numeral(column.example)->unit),
          has_next ? stated_unit(layout_.columns[index + 1].example.substr(0, 20)) : StatedUnit(),
          heading_has_brackets ? StatedUnit() : unit_in_preamble()}) {
      if (unit.symbol.empty()) unit.symbol = other.symbol;
      unit.absolute |= other.absolute;
    }
    if (!unit.symbol.empty()) return unit;
    refuse(fmt::format("{} has no unit of pressure or head that is known", column_name(layout_, index)),
           fmt::format("put one in its heading, or give {} = \"bar\"", key("measured_unit")));
  }

  const csv::Sheet& sheet_;
  const LogLayout& layout_;
  const LoggerRequest& request_;
  Indices numbers_;
};

}  // namespace

std::vector<std::size_t> columns_naming(const LogLayout& layout, std::string_view gauge) {
  const std::vector<std::string> id = csv::words_of(to_lower(gauge));
  Indices found = columns_of_numbers(layout);
  std::erase_if(found, [&](std::size_t i) {
    const std::vector<std::string> words = csv::words_of(to_lower(csv::parts_of(layout.columns[i].heading).name));
    return id.empty() || std::search(words.begin(), words.end(), id.begin(), id.end()) == words.end();
  });
  return found;
}

ReadingColumn find_reading_column(const csv::Sheet& sheet, const LogLayout& layout, const LoggerRequest& request) {
  return ColumnFinder(sheet, layout, request).find();
}

std::string column_name(const LogLayout& layout, std::size_t index) {
  const std::string& heading = layout.columns[index].heading;
  return heading.empty() ? fmt::format("column {}", index + 1) : in_quotes(heading);
}

}  // namespace surge::logger
