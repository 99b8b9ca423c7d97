#pragma once

#include <vector>

#include "tools/formats/whamo/draft.hpp"

namespace surge::whamo {

/// WHAMO's Q = Cd D^2 sqrt(g dH), with Cd against a position in percent or degrees, as a valve of the case has it:
/// K fully open, and relative Kv against an opening from 0 to 1.
class ValveLaw {
 public:
  /// Of a VALVE, RELIEF or PCVALVE. Throws InputError.
  ValveLaw(const Command& valve, const Deck& deck);

  bool by_angle() const { return by_angle_; }
  /// Extends the scale of openings to include these positions, and returns whether any is outside WHAMO's table.
  bool extend_to(const std::vector<Number>& positions);
  std::vector<Number> openings(std::vector<Number> positions) const;
  /// Whether it passes anything at opening 0.
  bool leaks() const;
  /// Sets `loss_coefficient`, `curve` and `reverse_curve`.
  void write(Entry& entry) const;

 private:
  void read_tables(const Command& characteristic);
  Value curve(XyTable table, double largest) const;

  std::vector<XyTable> tables_;  ///< Cd against position: forward, and reverse if it differs
  bool by_angle_ = false;
  bool opens_upward_ = true;  ///< with rising position
  double lowest_ = 0, highest_ = 100;
};

/// Cd for a loss coefficient.
double discharge_coefficient(double loss_coefficient);
double loss_coefficient(double discharge_coefficient);

}  // namespace surge::whamo
