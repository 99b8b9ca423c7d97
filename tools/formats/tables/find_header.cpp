#include <fmt/core.h>

#include <algorithm>

#include "tools/case/words.hpp"
#include "tools/formats/tables/headings.hpp"
#include "tools/formats/tables/layout.hpp"
#include "tools/formats/tables/numbers.hpp"

namespace surge::csv {
namespace {

bool begins_with_numeral(const Row& row) {
  return !row.is_comment && stands_for_number(*std::ranges::find_if_not(row.cells, &std::string_view::empty));
}

bool is_named(std::string_view heading, const RequestedColumn& wanted) {
  if (heading.size() > longest_heading) return false;
  const std::string* name = wanted.choice != nullptr ? wanted.choice->as<std::string>() : nullptr;
  return (name != nullptr && matches_name(heading, *name)) || naming_of(heading, wanted.column) >= Naming::usual;
}

/// Whether the row holds only units, such as "(m), (m)".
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
    if (!header && body == first_full && body > 0 && is_faulty_data_row(rows_[body - 1], rows_[body])) --body;
    Layout layout{.titles = rows_.first(header.value_or(body)), .body = rows_.subspan(body)};
    if (!header) return layout;
    layout.header = &rows_[*header];
    for (const Row& row : rows_.subspan(*header, body - *header)) add_headings(row, rows_[first_full], layout);
    return layout;
  }

  std::optional<std::size_t> count_named_columns() const {
    const std::optional<std::size_t> header = named_header();
    const std::size_t named = header ? count_named(rows_[*header]) : 0;
    const bool has_numbers = std::ranges::count_if(rows_, [&](const Row& row) { return is_full(row); }) > 1;
    return has_numbers || named == wanted_ ? std::optional(named) : std::nullopt;
  }

 private:
  bool is_full(const Row& row) const { return !row.is_comment && row.count_numerals() >= wanted_; }

  /// Whether the data begin at this row. A row with a missing value counts, so that it is reported and not skipped as a
  /// title.
  static bool begins_data(const Row& row, bool below_header) {
    if (row.is_comment) return false;
    return std::ranges::any_of(row.cells, is_error_mark) ||
           (below_header ? row.count_numerals() > 0 : begins_with_numeral(row));
  }

  static bool is_faulty_data_row(const Row& row, const Row& next) {
    return !row.is_comment && row.cells.size() == next.cells.size() && row.count_numerals() > 0;
  }

  std::size_t count_named(const Row& row) const {
    if (row.cells.size() > most_columns || row.count_filled() < wanted_ || begins_with_numeral(row)) return 0;
    const std::size_t named = std::ranges::count_if(request_.columns, [&](const RequestedColumn& wanted) {
      return std::ranges::any_of(row.cells, [&](std::string_view cell) { return is_named(cell, wanted); });
    });
    return named == wanted_ || row.count_numerals() == 0 ? named : 0;
  }

  /// Whether the row has a number under each column name of the header. This rules out a title that happens to hold
  /// such names, with a job number below it.
  bool is_headed_by(const Row& header, const Row& row) const {
    Row over_numbers = header;
    for (std::size_t i = 0; i < header.cells.size(); ++i) {
      if (!stands_for_number(row.cell(i)) && sheet_.separator != blanks) over_numbers.cells[i] = "?";
    }
    return count_named(over_numbers) == count_named(header);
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
      } else if (is_full(rows_[i]) &&
                 (begins_with_numeral(rows_[i]) || (header && is_headed_by(rows_[*header], rows_[i])))) {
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
    for (const RequestedColumn& wanted : request_.columns) names.push_back(wanted.column.name);
    throw InputError(rows_.empty() ? Location{sheet_.source} : sheet_.place(rows_.back(), rows_.back().text),
                     fmt::format("{}: the {} has no row of {} numbers", request_.address,
                                 sheet_.is_in_workbook() ? "sheet" : "file", wanted_),
                     fmt::format("give {} on each row, {}", listed(names, "and"),
                                 sheet_.is_in_workbook() ? "each in a cell of its own"
                                                         : "with commas, semicolons, tabs or blanks between"));
  }

  /// The headings of a blank-separated file. There may be one more than the data have columns, for optional remarks.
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

}  // namespace

Layout find_header(const Sheet& sheet, const Request& request) { return HeaderFinder(sheet, request).find(); }

std::optional<std::size_t> count_named_columns(std::shared_ptr<const Source> source, const Request& request) {
  const Sheet sheet = read_sheet(std::move(source), request.columns.size());
  return HeaderFinder(sheet, request).count_named_columns();
}

}  // namespace surge::csv
