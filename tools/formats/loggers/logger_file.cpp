#include "tools/formats/loggers/logger_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "tools/case/words.hpp"
#include "tools/formats/loggers/reading_column.hpp"
#include "tools/formats/tables/table_file.hpp"
#include "tools/formats/text.hpp"

namespace surge {
namespace {

constexpr std::size_t least_readings = 8;

/// Rows that are left out for one reason.
struct LeftOutRows {
  std::size_t count = 0;
  const csv::Row* first = nullptr;

  void add(const csv::Row& row) {
    if (count++ == 0) first = &row;
  }
  std::string words(std::string_view reason) const {
    return count == 1 ? fmt::format("line {} is left out, for {}", first->line, reason)
                      : fmt::format("{} rows are left out, for {}; the first is line {}", count, reason, first->line);
  }
};

bool is_fault_code(double reading) {
  constexpr std::array codes{999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 32767.0, 32768.0, 65535.0};
  return std::ranges::count(codes, std::abs(reading)) > 0;
}

/// Loggers write -9999 and the like for a fault. Such a number is a reading only if it is near the others.
LeftOutRows drop_fault_codes(std::vector<double>& readings, std::span<const csv::Row> rows) {
  double low = infinity, high = -infinity;
  for (const double reading : readings) {
    if (!is_fault_code(reading)) low = std::fmin(low, reading), high = std::fmax(high, reading);
  }
  LeftOutRows dropped;
  for (std::size_t i = 0; i < readings.size(); ++i) {
    if (!(readings[i] < 2 * low - high || readings[i] > 2 * high - low)) continue;
    dropped.add(rows[i]);
    readings[i] = unknown;
  }
  return dropped;
}

std::string_view words_for(Measured measured) {
  constexpr std::array<std::string_view, 3> words{"gauge pressure", "absolute pressure", "head above datum"};
  return words.at(static_cast<std::size_t>(measured));
}

}  // namespace

csv::Sheet logger_sheet(std::shared_ptr<const Source> source) {
  return csv::read_sheet(std::move(source), 2, logger::is_reading);
}

csv::Sheet open_logger_sheet(const std::filesystem::path& path, const Location& named_at, Notes& notes) {
  const FileAndSheet name = split_sheet(path.string());
  const Value sheet{name.sheet.value_or(""), named_at};
  csv::Request request{path.filename().string(), {{{"pressure", Dimension::pressure}}}};
  if (name.sheet) request.sheet = &sheet;
  const std::shared_ptr<const Source> source = open_table_file(name.file, named_at).sheet_for(request, notes);
  note_encoding(*source, notes);
  return logger_sheet(source);
}

LoggerFile::LoggerFile(csv::Sheet sheet, Notes& notes)
    : sheet_(std::move(sheet)),
      layout_(logger::find_layout(sheet_)),
      times_(logger::read_times(sheet_, layout_, notes)) {}

bool LoggerFile::names(std::string_view gauge) const { return !logger::columns_naming(layout_, gauge).empty(); }

LoggerReadings LoggerFile::read(const LoggerRequest& request, Notes& notes) const {
  const logger::ReadingColumn column = logger::find_reading_column(sheet_, layout_, request);
  std::vector<double> numbers(times_.size(), unknown);
  LeftOutRows untimed, missing, unread;
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    const csv::Row& row = layout_.body[i];
    const std::string_view cell = row.cell(column.index);
    if (!std::isfinite(times_[i])) {
      if (!row.is_comment) untimed.add(row);
    } else if (const std::optional<double> number = logger::number_in(cell, layout_.columns[column.index])) {
      numbers[i] = *number;
    } else {
      (logger::marks_missing(cell) ? missing : unread).add(row);
    }
  }
  const LeftOutRows faults = drop_fault_codes(numbers, layout_.body);

  LoggerReadings readings{.measured = column.measured};
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    if (std::isnan(numbers[i])) continue;
    if (std::abs(numbers[i] * column.metres) > 1e6 || std::abs(times_[i]) > 1e9) {
      throw InputError(sheet_.place(layout_.body[i], layout_.body[i].text), "no logger can have recorded this",
                       "check the units in the headings, or remove the row");
    }
    readings.time.push_back(times_[i]);
    readings.height.push_back(numbers[i] * column.metres);
  }
  if (readings.time.size() < least_readings || readings.time.front() == readings.time.back()) {
    throw InputError({sheet_.source}, fmt::format("this has only {} readings", readings.time.size()),
                     fmt::format("give a record of at least {}", least_readings));
  }
  if (readings.time.front() > readings.time.back()) {
    std::ranges::reverse(readings.time);
    std::ranges::reverse(readings.height);
  }

  const std::string name = sheet_.source->short_name();
  const bool has_comma = layout_.columns[column.index].decimal_comma;
  notes.assume(name,
               fmt::format("{} is {} in {}{}; {} readings over {:.6g} s", logger::column_name(layout_, column.index),
                           words_for(column.measured), column.unit, has_comma ? ", with decimal commas" : "",
                           readings.time.size(), readings.time.back() - readings.time.front()));
  if (missing.count > 0) notes.assume(name, missing.words("a missing reading"));
  if (faults.count > 0) notes.warn(name, faults.words("a fault code such as -9999"));
  if (unread.count > 0) notes.warn(name, unread.words("a reading that is not a number"));
  if (untimed.count > 0) notes.warn(name, untimed.words("a time that cannot be read"));
  return readings;
}

}  // namespace surge
