#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/case/quantities.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/tables/headings.hpp"
#include "tools/formats/tables/layout.hpp"

namespace surge::csv {
namespace {

/// Finds the requested columns: by the case's NAME_column keys, then by their headings, then by elimination.
class ColumnFinder {
 public:
  ColumnFinder(const Sheet& sheet, const Request& request, const Layout& layout)
      : sheet_(sheet), request_(request), layout_(layout), found_(request.columns.size()) {
    for (const Row& row : layout.body.first(std::min(layout.body.size(), rows_searched))) {
      if (row.is_comment || row.count_numerals() < found_.size()) continue;
      for (std::size_t i = 0; i < std::min(row.cells.size(), most_columns); ++i) {
        if (stands_for_number(row.cells[i]) && std::ranges::count(free_, i) == 0) free_.push_back(i);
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
      const RequestedColumn& twice = request_.columns[wanted];
      throw InputError(twice.choice->where,
                       fmt::format("{}: {} chooses a column that is taken", request_.address, twice.chooser),
                       "choose two different columns");
    }
    found_[wanted] = column;
    std::erase(free_, column);
  }

  std::size_t chosen(const RequestedColumn& wanted) const {
    const std::string name = unquoted(*wanted.choice);
    std::vector<std::size_t> matches, longer;
    std::vector<std::string_view> texts;
    for (std::size_t i = 0; i < layout_.headings.size(); ++i) {
      texts.push_back(layout_.heading(i));
      if (matches_name(texts.back(), name)) matches.push_back(i);
      if (extends_name(texts.back(), name)) longer.push_back(i);
    }
    if (std::ranges::count(texts, name) == 1) return std::ranges::find(texts, name) - texts.begin();
    if (matches.empty() && !parse_number(name)) matches = longer;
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

  /// Whether the column merely counts the rows, as a survey's "Station" sometimes does.
  bool counts_rows(std::size_t column) const {
    if (layout_.body.size() < 3 || !to_lower(layout_.heading(column)).starts_with("st")) return false;
    double next = parse_number(layout_.body.front().cell(column)).value_or(unknown);
    return std::ranges::all_of(layout_.body, [&](const Row& row) { return parse_number(row.cell(column)) == next++; });
  }

  /// Takes the column whose heading has a usual name. Among several, the one with the exact name wins, except for an
  /// elevation: a survey has several levels, and the user must choose.
  void take_named(std::size_t index) {
    const RequestedColumn& wanted = request_.columns[index];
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
    const RequestedColumn& wanted = request_.columns[index];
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
    const auto names_it = [&](const RequestedColumn& wanted) {
      return naming_of(row.cell(0), wanted.column) == Naming::own;
    };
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
    return listed(labels, last);
  }

  [[noreturn]] void refuse(const RequestedColumn& wanted, const std::string& message,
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

std::vector<std::size_t> find_columns(const Sheet& sheet, const Request& request, const Layout& layout) {
  return ColumnFinder(sheet, request, layout).find();
}

}  // namespace surge::csv
