#pragma once

#include <span>
#include <string>
#include <vector>

#include "tools/formats/csv/sheet.hpp"
#include "tools/formats/csv/table.hpp"

namespace surge::csv {

struct Heading {
  std::string text;  ///< with the unit from a row beneath, if there is one
  Location where;
};

/// Where the wanted table is in a sheet.
struct Layout {
  std::span<const Row> titles;    ///< the rows above it
  const Row* header = nullptr;    ///< null if it has none
  std::vector<Heading> headings;  ///< by column of the sheet
  std::span<const Row> body;
  std::vector<std::size_t> columns;  ///< of the sheet, one for each that is wanted

  std::string_view heading(std::size_t column) const {
    return column < headings.size() ? std::string_view(headings[column].text) : "";
  }
};

/// Throws InputError if there is no table, or if it is not clear which columns are meant.
Layout lay_out(const Sheet& sheet, const Request& request);

}  // namespace surge::csv
