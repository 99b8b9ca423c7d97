#pragma once

#include "models/framework/fields.hpp"

namespace surge {

/// Moves a turbine's gate to hold its speed. With n the relative overspeed and y the gate's travel from its start:
///   by droop:  servo_time y' = -n - permanent_droop y - z,   z' = temporary_droop y' - z / reset_time
///   by gains:  servo_time y' = -proportional_gain n - integral_gain (integral of n) - y
class Governor {
 public:
  /// The key `governor`, an inline table.
  static Key key();

  /// If it rejects a field, the governor must not be used.
  explicit Governor(Fields& fields);

  void start(double gate, double widest_gate);
  /// Advances one step, in which the mean relative overspeed is n, and returns the gate opening.
  double advance(double n, double step);

 private:
  // Both laws are  servo_time y' = -gain n - stiffness y - w,  w' = integral_gain n - decay w - reset y.
  double servo_time_ = 0, gain_ = 1, stiffness_ = 1, integral_gain_ = 0, decay_ = 0, reset_ = 0;
  double initial_gate_ = 0, widest_gate_ = 1;
  double y_ = 0, w_ = 0;
};

}  // namespace surge
