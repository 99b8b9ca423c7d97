#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "engine/network/settings.hpp"
#include "tools/case/units.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/loggers/layout.hpp"
#include "tools/formats/loggers/timestamps.hpp"
#include "tools/formats/tables/heading_units.hpp"
#include "tools/formats/tables/numbers.hpp"

namespace surge::logger {
namespace {

using Times = std::vector<double>;

bool is_known_time(double time) { return !std::isnan(time); }

/// The median of the changes from one row to the next, of those that are not 0. It is negative if time falls.
double usual_change(const Times& times) {
  Times changes;
  for (std::size_t i = 1; i < times.size(); ++i) {
    if (std::abs(times[i] - times[i - 1]) > 0) changes.push_back(times[i] - times[i - 1]);
  }
  if (changes.empty()) return 0;
  const auto middle = changes.begin() + (std::ssize(changes) - 1) / 2;
  std::nth_element(changes.begin(), middle, changes.end());
  return *middle;
}

/// For a clock with no date, which starts again after each period.
void unwrap(Times& times, double period) {
  double last = unknown;
  for (double& time : times) {
    if (!is_known_time(time)) continue;
    if (is_known_time(last)) time -= period * std::round((time - last) / period);
    last = time;
  }
}

double travelled(const Times& times) {
  double sum = 0, last = unknown;
  for (const double time : times) {
    if (!is_known_time(time)) continue;
    if (is_known_time(last)) sum += std::abs(time - last);
    last = time;
  }
  return sum;
}

void count_from_earliest(Times& times) {
  double earliest = infinity;
  for (const double time : times) earliest = std::fmin(earliest, time);
  for (double& time : times) time -= earliest;
}

/// Gives the rows that share a stamp their own times, evenly through the `tick` of the clock. The first and the last
/// stamp of an unbroken stretch may have only some of their rows, so those keep the usual spacing.
void spread_repeats(Times& times, double tick) {
  std::vector<std::size_t> starts;
  for (std::size_t i = 0; i < times.size(); ++i) {
    if (i == 0 || times[i] != times[i - 1]) starts.push_back(i);
  }
  Times stamps, sizes;
  for (const std::size_t start : starts) stamps.push_back(times[start]);
  starts.push_back(times.size());
  for (std::size_t i = 0; i < stamps.size(); ++i) sizes.push_back(static_cast<double>(starts[i + 1] - starts[i]));
  for (std::size_t i = 0; i < stamps.size(); ++i) {
    const bool follows = i > 0 && stamps[i] - stamps[i - 1] < 1.5 * tick;
    const bool is_followed = i + 1 < stamps.size() && stamps[i + 1] - stamps[i] < 1.5 * tick;
    const double rate = follows == is_followed ? sizes[i] : std::max(sizes[i], sizes[follows ? i - 1 : i + 1]);
    const double skipped = follows ? 0 : rate - sizes[i];
    // An uneven clock may give the next stamp in less than a tick.
    const double span = i + 1 < stamps.size() ? std::min(tick, stamps[i + 1] - stamps[i]) : tick;
    for (std::size_t row = starts[i]; row < starts[i + 1]; ++row)
      times[row] += span * (skipped + static_cast<double>(row - starts[i])) / rate;
  }
}

class TimeColumn {
 public:
  TimeColumn(const csv::Sheet& sheet, const LogLayout& layout, Notes& notes)
      : sheet_(sheet), layout_(layout), index_(layout.time_columns.front()), notes_(notes) {}

  Times read() {
    Times times = layout_.columns[index_].holds == LogColumn::Holds::number ? read_numbers() : read_stamps();
    std::vector<std::size_t> rows;  // that have a time, the earliest first
    for (std::size_t i = 0; i < times.size(); ++i) {
      if (is_known_time(times[i])) rows.push_back(i);
    }
    const double change = usual_change(times);
    if (change == 0)
      refuse(0, "the time does not advance", "save the file with its times in full, to the second or finer");
    if (change < 0) std::ranges::reverse(rows);
    Times ordered;
    for (const std::size_t row : rows) {
      if (!ordered.empty() && times[row] < ordered.back()) {
        refuse(row, fmt::format("the time goes back here by {:g} s", ordered.back() - times[row]),
               "sort the rows by time; if the clock was changed, keep only the part that has the event");
      }
      ordered.push_back(times[row]);
    }
    if (!has_many_repeats(ordered)) return times;
    spread_repeats(ordered, std::abs(change));
    assume(fmt::format("rows that share a time are spaced evenly through its {:.3g} s", std::abs(change)));
    const double lateness = ordered.front() - times[rows.front()];  // the first row keeps its time
    for (std::size_t i = 0; i < rows.size(); ++i) times[rows[i]] = ordered[i] - lateness;
    return times;
  }

 private:
  static bool has_many_repeats(const Times& times) {
    std::size_t repeats = 0;
    for (std::size_t i = 1; i < times.size(); ++i) repeats += times[i] == times[i - 1] ? 1 : 0;
    return 10 * repeats > times.size();
  }

  [[noreturn]] void refuse(std::size_t index, std::string message, std::string remedy) const {
    const csv::Row& row = layout_.body[index];
    throw InputError(sheet_.place(row, row.cell(index_)), std::move(message), std::move(remedy));
  }

  void assume(const std::string& words) { notes_.assume(sheet_.source->short_name(), words); }

  Times read_numbers() {
    const LogColumn& column = layout_.columns[index_];
    Times times;
    for (const csv::Row& row : layout_.body)
      times.push_back(row.is_comment ? unknown : number_in(row.cell(index_), column).value_or(unknown));
    const auto first = std::ranges::find_if(times, is_known_time);
    if (first == times.end()) return times;
    const TimeScale scale = scale_of(column, *first, std::abs(usual_change(times)));
    if (scale.is_clock) count_from_earliest(times);
    for (double& time : times) time *= scale.seconds;
    if (scale.is_clock && scale.seconds == seconds_in_day) {
      unwrap(times, seconds_in_day);
      count_from_earliest(times);
    }
    return times;
  }

  struct TimeScale {
    double seconds;  ///< in one unit
    bool is_clock;   ///< it does not count from the start of the record
  };

  TimeScale scale_of(const LogColumn& column, double first, double change) {
    csv::HeadingUnit heading = csv::unit_of(column.heading, {"time", Dimension::time});
    if (!heading.unit) heading.unit = find_unit(csv::read_numeral(column.example)->unit, Dimension::time);
    if (heading.unit) return {heading.unit->factor, first * heading.unit->factor > 1e8};
    constexpr std::array<std::string_view, 4> unix_units{"seconds", "milliseconds", "microseconds", "nanoseconds"};
    for (std::size_t i = 0; i < unix_units.size(); ++i) {
      const double seconds = std::pow(1e-3, i);
      if (first * seconds < 5e8 || first * seconds > 5e9) continue;
      assume(fmt::format("its times are Unix time in {}", unix_units[i]));
      return {seconds, true};
    }
    const bool is_date = first > 30000 && first < 70000 && change < 8e-4;  // 1982 to 2091, up to a minute apart
    if (is_date || (first > 1000 * change && first < 1 && change < 2e-5)) {
      assume("its times are a spreadsheet's serial days");
      return {seconds_in_day, true};
    }
    if (!heading.unread.empty()) {
      refuse(0, fmt::format("{} in the heading is no unit of time", in_quotes(heading.unread)),
             "head the column \"Time (s)\", or with ms, min or h");
    }
    assume("its times have no unit, and are taken as seconds");
    return {1, false};
  }

  std::optional<Timestamp> stamp_of(const csv::Row& row) {
    if (row.is_comment) return std::nullopt;
    if (layout_.time_columns.size() == 1) return reader_.read(row.cell(index_));
    joined_.clear();
    for (const std::size_t column : layout_.time_columns) joined_.append(row.cell(column)).push_back(' ');
    return reader_.read(trim(joined_));
  }

  /// A spreadsheet leaves the time of day out at midnight.
  Times read_stamps() {
    using Clock = Timestamp::Clock;
    const bool has_dates = layout_.columns[index_].holds == LogColumn::Holds::date;
    std::array<Times, 3> by_order;
    std::array<std::optional<int>, 3> first_day;
    Clock clock = Clock::absent;
    for (const csv::Row& row : layout_.body) {
      std::optional<Timestamp> stamp = stamp_of(row);
      if (stamp && stamp->date.has_value() != has_dates) stamp.reset();
      if (stamp) clock = std::max(clock, stamp->clock);
      for (std::size_t order = 0; order < (has_dates ? by_order.size() : 1); ++order) {
        const std::optional<int> day = !stamp ? std::nullopt : has_dates ? (*stamp->date)[order] : 0;
        if (!first_day[order]) first_day[order] = day;
        by_order[order].push_back(day ? (*day - *first_day[order]) * seconds_in_day + stamp->seconds : unknown);
      }
    }
    if (!has_dates && clock == Clock::hours_minutes) {
      refuse(0, "this may be hours and minutes, or minutes and seconds", "save the times in full, as 10:15:00");
    }
    Times times = has_dates ? in_likeliest_order(by_order) : std::move(by_order[0]);
    if (!has_dates) unwrap(times, clock == Clock::minutes_seconds ? 3600 : seconds_in_day);
    count_from_earliest(times);
    return times;
  }

  /// Only the intervals matter, so the order of day and month does only where the date changes. It is then the one in
  /// which most rows have a date, and the record is shortest: 03/04 is followed by 04/04 a day later, not a month.
  static Times in_likeliest_order(std::array<Times, 3>& by_order) {
    return std::move(*std::ranges::min_element(by_order, {}, [](const Times& times) {
      return std::pair(-std::ranges::count_if(times, is_known_time), travelled(times));
    }));
  }

  const csv::Sheet& sheet_;
  const LogLayout& layout_;
  std::size_t index_;
  Notes& notes_;
  TimestampReader reader_;
  std::string joined_;
};

}  // namespace

std::vector<double> read_times(const csv::Sheet& sheet, const LogLayout& layout, Notes& notes) {
  return TimeColumn(sheet, layout, notes).read();
}

}  // namespace surge::logger
