#include "tools/formats/whamo/valve_law.hpp"

#include <algorithm>
#include <cmath>

#include "engine/core/basics.hpp"
#include "tools/formats/whamo/schedules.hpp"

namespace surge::whamo {
namespace {

struct BuiltIn {
  std::vector<double> positions, values;
  bool by_angle, by_loss;  ///< degrees from open or percent open; K or Cd
};

/// The tables of WHAMO 3.1 (US Army Corps of Engineers, 1998).
BuiltIn built_in(std::string_view kind) {
  if (kind == "GATE") {
    return {{0, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100},
            {1e6, 100, 44, 24, 15, 9.1, 6, 4, 2.7, 2, 1.4, 1, .77, .6, .46, .36, .29, .23, .18, .16},
            false,
            true};
  }
  if (kind == "SPHERICAL") {
    return {{0, 10, 20, 30, 40, 50, 60, 70, 80, 85, 88, 90},
            {0, .26, 1.04, 3, 7.16, 17.9, 43.4, 100, 400, 1110, 1e4, 1e6},
            true,
            true};
  }
  if (kind == "HOWELL") {
    return {{0, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100},
            {0, .09, .18, .28, .37, .46, .55, .645, .74, .83, .92},
            false,
            false};
  }
  return {{0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 88, 90},
          {1.71, 1.63, 1.49, 1.3, 1.07, .84, .65, .505, .4, .3, .23, .18, .125, .095, .06, .03, .017, .012, .005, 0},
          true,
          false};
}

XyTable coefficients(std::vector<Number> positions, std::vector<Number> values, bool by_loss, const Command& owner) {
  for (Number& number : values) {
    if (number.value < 0)
      throw InputError(number.where, owner.name() + " has a negative coefficient", "give 0 or more");
    if (by_loss) number.value = discharge_coefficient(number.value);
  }
  if (positions.size() > 1 && positions.front().value > positions.back().value) {
    std::ranges::reverse(positions);
    std::ranges::reverse(values);
  }
  return {std::move(positions), std::move(values), owner};
}

/// WHAMO holds a table's last value beyond it. A point close by keeps the cubic's level end.
void hold_to(double end, XyTable& table) {
  constexpr double close_by = 1e-4;
  const Number last = table.x.back();
  if (last.value == end) return;
  insert_midpoint(table.x, table.y);
  if (std::abs(end - last.value) > 2 * close_by)
    table.x.push_back(last.as(last.value + std::copysign(close_by, end - last.value)));
  table.x.push_back(last.as(end));
  table.y.resize(table.x.size(), Number(table.y.back()));
}

void reverse(XyTable& table) {
  std::ranges::reverse(table.x);
  std::ranges::reverse(table.y);
}

}  // namespace

double discharge_coefficient(double loss_coefficient) { return 1.11 / std::sqrt(std::max(loss_coefficient, 0.001)); }

double loss_coefficient(double discharge_coefficient) { return 2 * square(pi / 4 / discharge_coefficient); }

ValveLaw::ValveLaw(const Command& valve, const Deck& deck) {
  const std::string_view kind = valve.choice({"GATE", "BUTTERFLY", "SPHERICAL", "HOWELL", "TYPE"});
  if (kind == "TYPE") {
    read_tables(deck.characteristic("VCHAR", valve));
  } else {
    const BuiltIn table = built_in(kind);
    const auto numbers = [&](const std::vector<double>& values) {
      std::vector<Number> list;
      for (const double value : values) list.push_back({value, valve.where});
      return list;
    };
    tables_.push_back(coefficients(numbers(table.positions), numbers(table.values), table.by_loss, valve));
    by_angle_ = table.by_angle;
  }
  opens_upward_ = tables_[0].y.back().value >= tables_[0].y.front().value;
  if (by_angle_) highest_ = 90;
  for (const XyTable& table : tables_) extend_to(table.x);
}

void ValveLaw::read_tables(const Command& characteristic) {
  by_angle_ = characteristic.has("ANGLE");
  std::vector<Command> directions = characteristic.runs({"FORWARD", "REVERSE"});
  if (!characteristic.has("FORWARD")) {
    Command forward = characteristic;
    forward.clauses.erase(std::ranges::find(forward.clauses, "REVERSE", &Clause::keyword), forward.clauses.end());
    directions.insert(directions.begin(), forward);
  }
  std::stable_partition(directions.begin(), directions.end(),
                        [](const Command& table) { return table.keyword != "REVERSE"; });
  if (directions.size() > (characteristic.has("REVERSE") ? 2 : 1))
    throw InputError(directions.back().where, "VCHAR has too many tables", "give one FORWARD and one REVERSE");
  for (const Command& table : directions) {
    if (table.has("HDCOEF") && table.has("DISCOEF"))
      throw InputError(table.need("HDCOEF").where, "VCHAR has both HDCOEF and DISCOEF", "give one of them");
    std::vector<Number> positions = table.all({"GATE", "ANGLE"});
    if (positions.empty()) positions = characteristic.all({"GATE", "ANGLE"});  // one list for both
    tables_.push_back(coefficients(positions, table.all({"DISCOEF", "HDCOEF"}), table.has("HDCOEF"), table));
  }
  if (std::ranges::max(tables_[0].y, {}, &Number::value).value == 0)
    throw InputError(characteristic.where, "VCHAR passes no flow at any position", "give a coefficient above 0");
}

bool ValveLaw::extend_to(const std::vector<Number>& positions) {
  const auto [low, high] = std::ranges::minmax(positions, {}, &Number::value);
  lowest_ = std::min(lowest_, low.value);
  highest_ = std::max(highest_, high.value);
  return low.value < tables_[0].x.front().value || high.value > tables_[0].x.back().value;
}

std::vector<Number> ValveLaw::openings(std::vector<Number> positions) const {
  for (Number& position : positions)
    position =
        position.as((opens_upward_ ? position.value - lowest_ : highest_ - position.value) / (highest_ - lowest_));
  return positions;
}

bool ValveLaw::leaks() const {
  return std::ranges::any_of(
      tables_, [&](const XyTable& table) { return (opens_upward_ ? table.y.front() : table.y.back()).value > 0; });
}

Value ValveLaw::curve(XyTable table, double largest) const {
  table.x = openings(table.x);
  if (opens_upward_) reverse(table);
  hold_to(0, table);
  reverse(table);
  hold_to(1, table);
  return rows_of({{table.x}, {scaled(table.y, 1 / largest)}});
}

void ValveLaw::write(Entry& entry) const {
  Number largest;
  for (const XyTable& table : tables_)
    largest = std::ranges::max(largest, std::ranges::max(table.y, {}, &Number::value), {}, &Number::value);
  entry.set("loss_coefficient", largest.as(loss_coefficient(largest.value)));
  entry.set("curve", curve(tables_.front(), largest.value));
  if (tables_.size() > 1) entry.set("reverse_curve", curve(tables_.back(), largest.value));
}

}  // namespace surge::whamo
