#pragma once

#include <vector>

#include "engine/core/curve.hpp"
#include "tools/formats/whamo/draft.hpp"

namespace surge::whamo {

/// One table of a SCHEDULE command.
class Schedule {
 public:
  /// `table` is a run of clauses from its QSCHEDULE, VSCHEDULE ... on. Throws InputError.
  Schedule(const Command& table, Notes& notes);

  const std::vector<Number>& values() const { return values_; }
  /// [time, value] rows, for WHAMO's interpolation.
  Value rows(std::vector<Number> values, std::string_view unit = "") const;

  /// Sets the entry's `pulsation` if the schedule has a sine; `sign` is that of the values in the case.
  void write_sine(Entry& entry, std::string_view unit, double sign = 1) const;
  /// Adds the sine to the table's points instead, for an element that has no `pulsation` key.
  void tabulate_sine(double duration);

 private:
  void read_pairs(Notes& notes);
  void read_list();
  void append_closure();
  void append_phase(double duration, double start_rate, double end_rate, double floor);

  Command table_;
  std::vector<Number> times_, values_;
};

/// If a table has just two points, inserts the midpoint that WHAMO interpolates, so that appending more leaves its
/// shape unchanged.
void insert_midpoint(std::vector<Number>& x, std::vector<Number>& y);
Curve curve_of(const std::vector<Number>& x, const std::vector<Number>& y, Interpolation interpolation);

}  // namespace surge::whamo
