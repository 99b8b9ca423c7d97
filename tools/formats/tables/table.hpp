#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "engine/core/notes.hpp"
#include "models/framework/key.hpp"
#include "tools/case/document.hpp"

namespace surge::csv {

/// A column that a key needs from a file.
struct RequestedColumn {
  Column column;
  std::string chooser;            ///< the key that may choose it, such as "elevation_column"; empty if there is none
  const Value* choice = nullptr;  ///< that key's value: a heading, or a number from 1
};

struct Request {
  std::string address;  ///< of the key that names the file
  std::vector<RequestedColumn> columns;
  Key::Order order = Key::Order::any;
  /// Read if a heading names them. One that cannot be read is left out, with a warning. A blank cell is an empty text.
  std::vector<Column> optional_columns;
  bool has_sheet_key = false;    ///< else a sheet can be chosen only as in "file.xlsx#Sheet"
  const Value* sheet = nullptr;  ///< chooses a workbook's sheet
  const Value* line = nullptr;   ///< chooses a route file's line
  /// Whether the pipe has `length` and `profile_depth`. Without them, what is assumed of a route is listed.
  bool has_length = false, has_depth = false;
};

/// How a survey writes its chainages.
struct Stationing {
  double unit = 0;                  ///< m; 0 if there is no survey
  double length = 0;                ///< of one station, in that unit; 0 if the chainages are plain numbers
  double doubtful_from = infinity;  ///< m; beyond it, a station equation parts the stations from the chainages
};

struct FileTable {
  Array rows;
  Stationing stationing;  ///< if it is a profile
};

/// The rows of a profile, a curve or a schedule, from a file as a spreadsheet saves it. Each value keeps its place in
/// the file, and is a number in SI or, where a unit is always written, a text. Throws InputError where it would
/// have to guess, and warns of a heading with words that it does not know.
Array read_table(std::shared_ptr<const Source> source, const Request& request, Notes& notes,
                 Stationing* stationing = nullptr);

/// How many of the requested columns the source's headings name. Nothing if it has no table of numbers.
std::optional<std::size_t> count_named_columns(std::shared_ptr<const Source> source, const Request& request);

/// About how many rows of data the text has: its lines with a figure in them.
std::size_t count_rows(std::string_view text);

}  // namespace surge::csv
