#pragma once

#include <initializer_list>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "tools/case/diagnostics.hpp"

// A deck as it was written. Keywords have their first spelling in grammar.cpp.
namespace surge::whamo {

using Keywords = std::initializer_list<std::string_view>;

struct Number {
  double value = 0;
  Location where;

  /// Another value that stems from this one, to seven figures.
  Number as(double derived) const;
};

/// A keyword with what follows it.
struct Clause {
  std::string_view keyword;
  Location where;
  std::string id;
  std::vector<Number> numbers;

  bool is_one_of(Keywords keywords) const;
};

/// A command, or a run of its clauses. Where a keyword comes twice the later one counts.
/// What is missing or unfit throws InputError.
struct Command {
  std::string_view keyword;
  Location where;
  std::string id;
  std::vector<Clause> clauses;

  /// "CONDUIT C1".
  std::string name() const;

  /// Null if it has none of them.
  const Clause* last_of(Keywords keywords) const;
  const Clause* find(std::string_view word) const { return last_of({word}); }
  bool has(std::string_view word) const { return find(word) != nullptr; }
  /// The last of the keywords that it has; `otherwise` if it has none.
  std::string_view choice(Keywords keywords, std::string_view otherwise = "") const;

  const Clause& need(std::string_view word) const;
  Number number(std::string_view word) const { return need(word).numbers.front(); }
  Number number_or(std::string_view word, double otherwise) const;
  Number positive(std::string_view word) const;
  /// The numbers of every clause with one of the keywords.
  std::vector<Number> all(Keywords keywords) const;

  /// The runs of clauses that each begin with one of the keywords, which names the run. It is an error if one of
  /// `members` comes before the first.
  std::vector<Command> runs(Keywords openers, Keywords members = {}) const;
};

struct Deck {
  std::string title;
  Location start;
  std::vector<Command> commands;  ///< those without an id, in order
  /// By id, each with the clauses of all its definitions and of what it copies.
  std::map<std::string, Command> elements;
  /// OPPUMP, OPTURB and GOVERNOR, by Command::name().
  std::map<std::string, Command> operations;

  /// Copies, tapers and sines multiply what was written. Throws InputError if that many values are out of all
  /// proportion to the deck's text.
  void check_growth(std::size_t values, const Location& where) const;
  /// All the commands of those kinds as one.
  Command merged(Keywords keywords) const;
  /// The VCHAR, PCHAR or TCHAR that an element's TYPE names, or else the deck's only one.
  const Command& characteristic(std::string_view keyword, const Command& element) const;
};

/// The error for what WHAMO has but no run of it has shown.
InputError unconfirmed(const Location& where, std::string_view what, std::string remedy = "remove it");

/// Does the step, and keeps the InputError that it may throw.
template <class Step>
void attempt(Diagnostics& errors, const Step& step) {
  try {
    step();
  } catch (const InputError& error) {
    errors.add(error);
  }
}

/// Two lists of numbers as the points of a table. x must rise, or at least not fall if `steps` are allowed.
struct Points {
  Points(std::vector<Number> xs, std::vector<Number> ys, const Command& owner, bool steps = false);

  std::vector<Number> x, y;
};

}  // namespace surge::whamo
