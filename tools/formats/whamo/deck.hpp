#pragma once

#include <initializer_list>
#include <map>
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

  /// A value derived from this one: rounded to seven figures, and with the same location in the deck.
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

  /// Copies, tapers and sines expand into many values. Throws InputError if `values` is far more than a deck of this
  /// size should give.
  void check_growth(std::size_t values, const Location& where) const;
  /// All the commands of those kinds as one.
  Command merged(Keywords keywords) const;
  /// The VCHAR, PCHAR or TCHAR that an element's TYPE names, or else the deck's only one.
  const Command& characteristic(std::string_view keyword, const Command& element) const;
};

/// The error for a feature of WHAMO whose behaviour no run of WHAMO has confirmed.
InputError unconfirmed(const Location& where, std::string_view what, std::string remedy = "remove it");

/// Runs `step`, and adds any InputError that it throws to `errors`.
template <class Step>
void collect_errors(Diagnostics& errors, const Step& step) {
  try {
    step();
  } catch (const InputError& error) {
    errors.add(error);
  }
}

/// Two lists of numbers as the points of a table. x must rise, or at least not fall if `steps` are allowed.
struct XyTable {
  XyTable(std::vector<Number> xs, std::vector<Number> ys, const Command& owner, bool steps = false);

  std::vector<Number> x, y;
};

}  // namespace surge::whamo
