#include "tools/formats/csv/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/case/quantities.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/csv/headings.hpp"
#include "tools/formats/csv/numbers.hpp"

namespace surge::csv {
namespace {

constexpr std::size_t rows_searched = 200, most_columns = 1000, longest_heading = 200;

bool begins_with_numeral(const Row& row) {
  return !row.is_comment && is_numeral(*std::ranges::find_if_not(row.cells, &std::string_view::empty));
}

bool is_named(std::string_view heading, const Wanted& wanted) {
  if (heading.size() > longest_heading) return false;
  const std::string* name = wanted.choice != nullptr ? wanted.choice->as<std::string>() : nullptr;
  return (name != nullptr && answers_to(heading, *name)) || naming_of(heading, wanted.column) >= Naming::usual;
}

/// "(m), (m)"
bool holds_units(const Row& row) {
  return std::ranges::all_of(row.cells, [](std::string_view cell) {
    return cell.starts_with('(') || cell.starts_with('[') || words_of(cell).empty() || dimension_of(cell);
  });
}

/// Finds the header and the rows beneath it.
class HeaderFinder {
 public:
  HeaderFinder(const Sheet& sheet, const Request& request)
      : sheet_(sheet), request_(request), rows_(sheet.rows), wanted_(request.columns.size()) {}

  Layout find() const {
    std::optional<std::size_t> header = named_header();
    const std::size_t first_full = first_full_row(header ? *header + 1 : 0);
    if (!header) header = unnamed_header(first_full);
    std::size_t body = header ? *header + 1 : 0;
    while (body < first_full && !begins_data(rows_[body], header.has_value())) ++body;
    Layout layout{.titles = rows_.first(header.value_or(body)), .body = rows_.subspan(body)};
    if (!header) return layout;
    layout.header = &rows_[*header];
    for (const Row& row : rows_.subspan(*header, body - *header)) add_headings(row, rows_[first_full], layout);
    return layout;
  }

 private:
  bool is_full(const Row& row) const { return !row.is_comment && row.count_numerals() >= wanted_; }

  /// A row that lacks a value is data all the same, so that it is reported and not lost as a title.
  static bool begins_data(const Row& row, bool below_header) {
    if (row.is_comment) return false;
    return std::ranges::any_of(row.cells, is_error_mark) ||
           (below_header ? row.count_numerals() > 0 : begins_with_numeral(row));
  }

  std::size_t count_named(const Row& row) const {
    if (row.cells.size() > most_columns || row.count_filled() < wanted_ || begins_with_numeral(row)) return 0;
    const std::size_t named = std::ranges::count_if(request_.columns, [&](const Wanted& wanted) {
      return std::ranges::any_of(row.cells, [&](std::string_view cell) { return is_named(cell, wanted); });
    });
    return named == wanted_ || row.count_numerals() == 0 ? named : 0;
  }

  /// The last row above the numbers that names the most columns.
  std::optional<std::size_t> named_header() const {
    std::optional<std::size_t> header;
    std::size_t most = 1;
    for (std::size_t i = 0; i < std::min(rows_.size(), rows_searched); ++i) {
      const std::size_t named = count_named(rows_[i]);
      if (named >= most && !(header && holds_units(rows_[i]))) {
        most = named;
        header = i;
      } else if (is_full(rows_[i]) && (begins_with_numeral(rows_[i]) || (header && most == wanted_))) {
        break;
      }
    }
    return header;
  }

  /// The last row of text above the numbers that is wide enough, or the row above it if it has only units.
  std::optional<std::size_t> unnamed_header(std::size_t first_full) const {
    std::optional<std::size_t> header;
    for (std::size_t i = 0; i < first_full && !begins_data(rows_[i], false); ++i) {
      const Row& row = rows_[i];
      const bool fits =
          sheet_.separator == blanks ? !blank_headings(row, rows_[first_full]).empty() : row.count_filled() >= wanted_;
      if (fits && row.count_numerals() == 0 && !(header == i - 1 && holds_units(row))) header = i;
    }
    return header;
  }

  std::size_t first_full_row(std::size_t from) const {
    while (from < rows_.size() && !is_full(rows_[from])) ++from;
    if (from < rows_.size()) return from;
    std::vector<std::string_view> names;
    for (const Wanted& wanted : request_.columns) names.push_back(wanted.column.name);
    throw InputError(
        rows_.empty() ? Location{sheet_.source} : sheet_.place(rows_.back(), rows_.back().text),
        fmt::format("{}: the file has no row of {} numbers", request_.address, wanted_),
        fmt::format("give {} on each row, with commas, semicolons, tabs or blanks between", listed(names, "and")));
  }

  /// The last heading may be that of remarks, which a row need not have.
  static std::vector<std::string_view> blank_headings(const Row& row, const Row& data) {
    const std::size_t width = data.cells.rend() - std::find_if(data.cells.rbegin(), data.cells.rend(), is_numeral);
    const bool in_quotes = row.text.find('"') != std::string_view::npos;
    if (in_quotes || (row.cells.size() == width && holds_units(row))) return row.cells;
    const std::vector<std::string_view> headings = split_headings(row.text, width);
    return headings.empty() ? split_headings(row.text, width + 1) : headings;
  }

  void add_headings(const Row& row, const Row& data, Layout& layout) const {
    const bool is_header = &row == layout.header;
    if (!is_header && !holds_units(row) && (row.is_comment || row.count_filled() < wanted_)) return;
    const std::vector<std::string_view> cells = sheet_.separator == blanks ? blank_headings(row, data) : row.cells;
    if (cells.empty() || cells.size() > most_columns) {
      throw InputError(sheet_.place(row, row.text),
                       request_.address + ": it is not clear which words head which column",
                       "put two blanks between the headings, or save the file with commas");
    }
    layout.headings.resize(std::max(layout.headings.size(), cells.size()));
    for (std::size_t i = 0; i < cells.size(); ++i) {
      Heading& heading = layout.headings[i];
      if (!is_header && words_of(cells[i]).empty() && cells[i].find('%') == std::string_view::npos) continue;
      if (heading.text.empty()) heading.where = sheet_.place(row, cells[i]);
      const std::string_view text = characters(cells[i], 0, longest_heading);
      const bool is_bare_unit = !is_header && dimension_of(text);
      heading.text += fmt::format("{}{}{}{}", heading.text.empty() ? "" : " ", is_bare_unit ? "(" : "", text,
                                  is_bare_unit ? ")" : "");
    }
  }

  const Sheet& sheet_;
  const Request& request_;
  std::span<const Row> rows_;
  std::size_t wanted_;
};

/// Finds the wanted columns: by the case's choice, then by their headings, then by there being no others.
class ColumnFinder {
 public:
  ColumnFinder(const Sheet& sheet, const Request& request, const Layout& layout)
      : sheet_(sheet), request_(request), layout_(layout), found_(request.columns.size()) {
    for (const Row& row : layout.body.first(std::min(layout.body.size(), rows_searched))) {
      if (row.is_comment || row.count_numerals() < found_.size()) continue;
      for (std::size_t i = 0; i < std::min(row.cells.size(), most_columns); ++i) {
        if (is_numeral(row.cells[i]) && std::ranges::count(free_, i) == 0) free_.push_back(i);
      }
    }
    std::ranges::sort(free_);
    if (layout.header == nullptr) refuse_sideways();
  }

  std::vector<std::size_t> find() {
    for (std::size_t i = 0; i < found_.size(); ++i) {
      if (request_.columns[i].choice != nullptr) take(i, chosen(request_.columns[i]));
    }
    for (std::size_t i = 0; i < found_.size(); ++i) {
      if (!found_[i]) take_named(i);
    }
    std::vector<std::size_t> columns;
    for (std::size_t i = 0; i < found_.size(); ++i) {
      if (!found_[i]) take_last_left(i);
      columns.push_back(*found_[i]);
    }
    return columns;
  }

 private:
  void take(std::size_t wanted, std::size_t column) {
    if (std::ranges::count(found_, std::optional(column)) > 0) {
      const Wanted& twice = request_.columns[wanted];
      throw InputError(twice.choice->where,
                       fmt::format("{}: {} chooses a column that is taken", request_.address, twice.chooser),
                       "choose two different columns");
    }
    found_[wanted] = column;
    std::erase(free_, column);
  }

  std::size_t chosen(const Wanted& wanted) const {
    const std::string name =
        wanted.choice->as<std::string>() != nullptr ? *wanted.choice->as<std::string>() : as_written(*wanted.choice);
    std::vector<std::size_t> matches;
    std::vector<std::string_view> texts;
    for (std::size_t i = 0; i < layout_.headings.size(); ++i) {
      texts.push_back(layout_.heading(i));
      if (answers_to(texts.back(), name)) matches.push_back(i);
    }
    if (std::ranges::count(texts, name) == 1) return std::ranges::find(texts, name) - texts.begin();
    if (matches.size() == 1) return matches.front();
    const std::size_t width = std::max(layout_.headings.size(), free_.empty() ? 0 : free_.back() + 1);
    const double number = parse_number(name).value_or(0);
    if (number >= 1 && number <= static_cast<double>(width) && number == std::round(number))
      return static_cast<std::size_t>(number) - 1;
    throw InputError(
        wanted.choice->where,
        fmt::format("{}: {} = {} names {} of {}", request_.address, wanted.chooser, as_written(*wanted.choice),
                    matches.empty() ? "no column" : "several columns", sheet_.source->name),
        fmt::format("give its heading, or its number from 1: {}", describe(matches.empty() ? free_ : matches)));
  }

  /// A survey's "Station" may only number its points.
  bool counts_rows(std::size_t column) const {
    if (layout_.body.size() < 3 || !to_lower(layout_.heading(column)).starts_with("st")) return false;
    double next = parse_number(layout_.body.front().cell(column)).value_or(unknown);
    return std::ranges::all_of(layout_.body, [&](const Row& row) { return parse_number(row.cell(column)) == next++; });
  }

  /// Of several levels, none is the obvious one; of anything else, the one with the column's own name is.
  void take_named(std::size_t index) {
    const Wanted& wanted = request_.columns[index];
    std::vector<std::size_t> usual, own;
    for (const std::size_t column : free_) {
      const Naming naming = naming_of(layout_.heading(column), wanted.column);
      if (naming >= Naming::usual && !counts_rows(column)) usual.push_back(column);
      if (naming == Naming::own && wanted.column.name != "elevation") own.push_back(column);
    }
    if (own.size() == 1) return take(index, own.front());
    if (usual.size() > 1)
      refuse(wanted, fmt::format("{} could each be the {}", describe(usual, "and"), wanted.column.name), usual);
    if (usual.size() == 1) take(index, usual.front());
  }

  void take_last_left(std::size_t index) {
    const Wanted& wanted = request_.columns[index];
    const auto lacking = static_cast<std::size_t>(std::ranges::count(found_, std::optional<std::size_t>()));
    if (free_.size() == lacking && naming_of(layout_.heading(free_.front()), wanted.column) != Naming::other) {
      return take(index, free_.front());
    }
    if (layout_.header != nullptr)
      refuse(wanted, fmt::format("no column of numbers is headed as the {}", wanted.column.name), free_);
    refuse(wanted, fmt::format("the file has no header to say which column is the {}", wanted.column.name), free_);
  }

  void refuse_sideways() const {
    const Row& row = layout_.body.front();
    const auto names_it = [&](const Wanted& wanted) { return naming_of(row.cell(0), wanted.column) == Naming::own; };
    if (std::ranges::none_of(request_.columns, names_it)) return;
    throw InputError(sheet_.place(row, row.cell(0)), request_.address + ": the table runs along its rows",
                     "transpose it, so that each quantity is a column");
  }

  std::string label(std::size_t column) const {
    return layout_.heading(column).empty() ? std::to_string(column + 1) : in_quotes(layout_.heading(column));
  }

  std::string describe(const std::vector<std::size_t>& columns, std::string_view last = "or") const {
    std::vector<std::string> labels;
    for (const std::size_t column : columns) labels.push_back(label(column));
    return listed(std::vector<std::string_view>(labels.begin(), labels.end()), last);
  }

  [[noreturn]] void refuse(const Wanted& wanted, const std::string& message,
                           const std::vector<std::size_t>& candidates) const {
    const Row& row = layout_.header != nullptr ? *layout_.header : layout_.body.front();
    throw InputError(sheet_.place(row, row.text), fmt::format("{}: {}", request_.address, message),
                     wanted.chooser.empty() || candidates.empty()
                         ? fmt::format("head one column of numbers {}", in_quotes(wanted.column.name))
                         : fmt::format("in the case, set {} to {}", wanted.chooser, describe(candidates)));
  }

  const Sheet& sheet_;
  const Request& request_;
  const Layout& layout_;
  std::vector<std::optional<std::size_t>> found_;
  std::vector<std::size_t> free_;  ///< the columns of numbers that are not yet taken
};

}  // namespace

Layout lay_out(const Sheet& sheet, const Request& request) {
  Layout layout = HeaderFinder(sheet, request).find();
  layout.columns = ColumnFinder(sheet, request, layout).find();
  return layout;
}

}  // namespace surge::csv
