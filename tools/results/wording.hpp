#pragma once

#include <string>
#include <utility>
#include <vector>

#include "tools/results/results.hpp"

// The words that the summaries and the report share.
namespace surge {

/// Rounds numbers to the place of the second figure of one of them.
struct TwoFigures {
  explicit TwoFigures(double size);
  std::string text(double number) const;

  double step;
};

/// Puts figures and places into words, in the case's units.
struct Wording {
  DisplayUnits units;

  /// "-" for what is unknown.
  std::string figure(double value, Dimension dimension) const;
  std::string length(double metres) const { return figure(metres, Dimension::length); }
  std::string pressure(double pascals) const { return figure(pascals, Dimension::pressure); }
  std::string time(double seconds) const { return figure(seconds, Dimension::time); }
  /// "about 29 bar", for a value that follows a cavity's collapse. It is rounded as `size` would be, if that is given.
  std::string about(double value, Dimension dimension, double size = unknown) const;
  /// A level, which needs more figures than a length: "1234.56 m".
  std::string level(double metres, int decimals = 2) const;
  /// "1080 m", "1080.5 m", or the station "35+43".
  std::string chainage(double metres) const;
  /// A length along a pipe: "1380 m".
  std::string distance(double metres) const;
  /// A bore, an orifice or a wall: "400 mm", "15.75 in".
  std::string bore(double metres) const;

  /// "pipe.main at 1080 m".
  std::string place(const RunResult& run, const EnvelopeRow& row) const;
  std::string place(const Check& check) const;
  /// A check's value, limit or margin, in the unit that its limit was given in.
  std::string figure(double value, const Check& check) const;
  /// Its value or margin, with two figures if it rests on a peak that follows a cavity's collapse.
  std::string outcome(double value, const Check& check) const;
  /// "rating is 12.3 bar against a limit of 11 bar, in pipe.main at 0 m".
  std::string finding(const Check& check) const;
  /// "3.9 m3 of free air, a pre-charge of 0.96 bar".
  std::string charge(const VesselCharge& vessel) const;
  /// Where the column parted; empty if it did not.
  std::string separation(const RunResult& run) const;

  std::string text(const Message& message) const;
  /// The notes with their figures put into words.
  std::vector<Note> notes(const Notes& stored) const;
};

/// "rating"; or "rating, and min_pressure in the steady state".
std::string governing_rule_of(const SweepPoint& point);

std::string joined(const std::vector<std::string>& parts, std::string_view separator = ", ");

/// The notes of a sweep or of all the scenarios, each once and in the case's units. One that is not in every scenario
/// names those that it is in.
std::vector<Note> notes_of(const Results& results);

std::vector<std::string> texts_of(const std::vector<Note>& notes, NoteType type);

/// Events that differ only in their element's id and their figures are of one sort.
using EventSort = std::pair<std::string, EventType>;
inline EventSort sort_of(const Event& event) { return {event.kind, event.type}; }

}  // namespace surge
