#include "tools/formats/whamo/parser.hpp"

#include <fmt/core.h>

#include "tools/case/size_limits.hpp"
#include "tools/case/units.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/whamo/grammar.hpp"

namespace surge::whamo {
namespace {

bool is_finish(const Word& word) { return word.is("FINISH") || word.is("FIN"); }

bool opens_command(const Word& word) { return find_grammar(word) != nullptr || word.is("GO") || word.is("GOODBYE"); }

std::string remedy_for(const Word& word, const std::vector<std::string_view>& known, std::string otherwise) {
  if (word.before_cut) return "nothing past column 80 is read: begin a new line sooner";
  if (word.is("C")) return "a C comment stands only between commands; inside one write ( text )";
  if (std::string_view("([<").find(word.text[0]) != std::string_view::npos)
    return "a comment is ( text ) or < text >, with a blank after the opening sign";
  if (word.text.starts_with("C*") || word.is("COMMENT")) return "a comment line begins with C and a blank";
  return did_you_mean(word.text, known, std::move(otherwise));
}

/// Counts the lines that place an element or a node, so that too large a deck is refused before it takes any memory.
std::size_t count_elements(std::string_view text) {
  std::size_t count = 0;
  for (Lines lines(text); lines.next();) {
    const std::string_view line = trim(lines.line().text), opener = line.substr(0, significant_characters);
    const bool is_node = same_ignoring_case(opener, "NODE") && to_lower(line).find(" elev") != std::string::npos;
    if (is_node || same_ignoring_case(opener, "ELEM") || same_ignoring_case(trim(line.substr(0, 3)), "EL")) ++count;
  }
  return count;
}

class Parser {
 public:
  Parser(std::shared_ptr<const Source> source, Notes& notes) : lexer_(source, notes), notes_(notes) {
    deck_.title = lexer_.title();
    deck_.start = {std::move(source), 1};
  }

  Deck parse() && {
    while (lexer_.peek() != nullptr && !lexer_.peek()->is("GOODBYE")) read_statement(lexer_.take());
    errors_.throw_if_any();
    if (!past_go_) notes_.warn(deck_.start.source->short_name(), "the deck has no GO, so WHAMO would not run it");
    return std::move(deck_);
  }

 private:
  void read_statement(const Word& word) {
    if (word.is("C")) {
      lexer_.skip_line();
    } else if (word.is("TEXT")) {
      lexer_.skip_line(2);
    } else if (word.is("GO")) {
      past_go_ = true;
    } else if (word.is("CHECK") || word.is("IONLY")) {
      notes_.warn(line_of(word.where), word.text + " has no effect; `surgeline steady` stops at the initial state");
    } else if (const Grammar* grammar = find_grammar(word)) {
      read_command(*grammar, word);
    } else if (!is_finish(word)) {
      reject_command(word);
    }
  }

  void reject_command(const Word& word) {
    if (const std::string_view name = unconfirmed_command(word); !name.empty()) {
      const bool machine = name == "P-T" || name == "PTCHAR" || name == "OPPT";
      errors_.add(unconfirmed(word.where, fmt::format("{}{}", name, machine ? " (a pump-turbine)" : "")));
    } else if (word.is("ELEM") || word.is("EL")) {
      complain(word.where, word.text + " stands outside SYSTEM", "line 1 is the title; SYSTEM must come after it");
    } else {
      complain(word.where, in_quotes(word.text) + " is not a WHAMO command",
               remedy_for(word, command_names(), "if it is a comment, begin the line with C and a blank"));
    }
    lexer_.skip_line();
    while (lexer_.peek() != nullptr && !opens_command(*lexer_.peek()) && !lexer_.peek()->is("C")) {
      if (is_finish(lexer_.take())) break;
    }
  }

  void read_command(const Grammar& grammar, const Word& opener) {
    Command command{grammar.command, opener.where};
    const bool named = grammar.role == Grammar::Role::element || grammar.role == Grammar::Role::operation;
    if (named) read_own_id(command);
    while (read_clause(grammar, command)) continue;
    if (past_go_) {
      notes_.warn(line_of(opener.where), "a command after GO has no effect");
    } else if (!named) {
      deck_.commands.push_back(std::move(command));
    } else if (!command.id.empty()) {
      define(grammar.role == Grammar::Role::element ? deck_.elements[command.id] : deck_.operations[command.name()],
             command);
    }
  }

  void read_own_id(Command& command) {
    if (lexer_.peek() == nullptr || !lexer_.peek()->is("ID")) {
      complain(command.where, fmt::format("{} must be followed by ID and a name", command.keyword), "put the ID first");
      return;
    }
    command.id = read_id(lexer_.take());
  }

  /// A further definition adds to the first, unless it is a copy.
  void define(Command& defined, const Command& command) {
    if (defined.keyword.empty() || (defined.keyword == command.keyword && command.has("AS"))) {
      if (!defined.keyword.empty()) {
        notes_.warn(line_of(command.where), fmt::format("this copy replaces the {} of line {}, which is lost",
                                                        defined.name(), defined.where.line));
      }
      defined = command;
    } else if (defined.keyword == command.keyword) {
      defined.clauses.insert(defined.clauses.end(), command.clauses.begin(), command.clauses.end());
    } else {
      errors_.add({command.where, fmt::format("{} has the id of {}", command.name(), defined.name()),
                   "give it another; only four characters count", defined.where});
    }
  }

  /// Returns false at the command's end.
  bool read_clause(const Grammar& grammar, Command& command) {
    const Word* ahead = lexer_.peek();
    const std::optional<Keyword> keyword = ahead != nullptr ? grammar.find(*ahead) : std::nullopt;
    if (ahead == nullptr || (!keyword && opens_command(*ahead))) {
      complain(command.where, command.name() + " has no FINISH", "end it with FINISH, within the first 80 columns");
      return false;
    }
    const Word word = lexer_.take();
    if (is_finish(word)) return false;
    if (!keyword) {
      reject_keyword(grammar, command, word);
    } else if (keyword->takes == Takes::unconfirmed) {
      errors_.add(unconfirmed(word.where, fmt::format("{}: {}", command.name(), keyword->name)));
      while (lexer_.peek() != nullptr && !is_finish(*lexer_.peek())) lexer_.take();
    } else if (std::optional<Clause> clause = read_values(*keyword, word)) {
      add(command, std::move(*clause));
    }
    return true;
  }

  void reject_keyword(const Grammar& grammar, const Command& command, const Word& word) {
    const std::string message = fmt::format("{} is not a keyword of {}", in_quotes(word.text), command.keyword);
    if (grammar.role != Grammar::Role::report) {
      complain(word.where, message, remedy_for(word, grammar.keywords(), "remove it"));
    } else if (!grammar.flags.empty()) {
      notes_.warn(line_of(word.where), message + "; WHAMO would refuse it");
    }
    if (word.is("C")) lexer_.skip_line();
    read_numbers();
  }

  std::optional<Clause> read_values(const Keyword& keyword, const Word& word) {
    Clause clause{keyword.name, word.where};
    if (keyword.takes != Takes::id) clause.numbers = read_numbers();
    if (keyword.takes == Takes::id || (keyword.takes == Takes::number_or_id && clause.numbers.empty())) {
      clause.id = read_id(word);
    } else if (keyword.takes == Takes::nothing && !clause.numbers.empty()) {
      notes_.warn(line_of(word.where), fmt::format("{} takes no number; the one after it is ignored", keyword.name));
      clause.numbers.clear();
    } else if (keyword.takes != Takes::nothing && clause.numbers.empty()) {
      lacks_number(word);
      return std::nullopt;
    } else if (keyword.takes != Takes::numbers && clause.numbers.size() > 1) {
      complain(clause.numbers[1].where, word.text + " takes one number",
               "a comma or a blank parts two numbers: write 1234.5, not 1,234.5, 1 234.5 or 1234,5");
    }
    return clause;
  }

  void lacks_number(const Word& keyword) {
    if (keyword.before_cut) return;  // WHAMO reads on, and the cut has its warning
    const Word* found = lexer_.peek();
    if (found == nullptr || is_finish(*found)) {
      complain(keyword.where, keyword.text + " has no number after it", "add its value");
      return;
    }
    complain(found->where, fmt::format("{} is followed by {}, not a number", keyword.text, in_quotes(found->text)),
             parse_number(found->text) ? "WHAMO reads no exponent: write the number out" : "write its value here");
    lexer_.take();
    read_numbers();
  }

  std::vector<Number> read_numbers() {
    std::vector<Number> numbers;
    while (lexer_.peek() != nullptr && lexer_.peek()->number) {
      Word word = lexer_.take();
      numbers.push_back({*word.number, std::move(word.where)});
    }
    return numbers;
  }

  /// Empty if there is none.
  std::string read_id(const Word& keyword) {
    if (lexer_.peek() == nullptr || lexer_.peek()->number || lexer_.peek()->text == "FINISH") {
      complain(keyword.where, keyword.text + " must be followed by an element's id", "an id is a word, not a number");
      read_numbers();
      return "";
    }
    const Word word = lexer_.take();
    std::string id(characters(word.text, 0, significant_characters));
    if (id != word.text)
      notes_.warn(line_of(word.where), fmt::format("the id {} is cut to {}, as in WHAMO", word.text, id));
    return id;
  }

  void add(Command& command, Clause clause) {
    if (clause.keyword != "AS") {
      command.clauses.push_back(std::move(clause));
      return;
    }
    const auto original = deck_.elements.find(clause.id);
    if (original == deck_.elements.end() || original->second.keyword != command.keyword) {
      complain(clause.where, fmt::format("no {} {} is defined before this one", command.keyword, clause.id),
               "define it first");
    } else {
      if (!command.clauses.empty())
        notes_.warn(line_of(clause.where), "AS replaces what the command has given before it");
      for (const Clause& copied : original->second.clauses) values_copied_ += 1 + copied.numbers.size();
      deck_.check_growth(values_copied_, clause.where);
      command.clauses = original->second.clauses;
      command.clauses.push_back(std::move(clause));
    }
  }

  /// Only a line's first error is reported, since the rest mostly follow from it.
  void complain(const Location& where, std::string message, std::string remedy) {
    if (where.line != faulty_line_) errors_.add(where, std::move(message), std::move(remedy));
    faulty_line_ = where.line;
  }

  Lexer lexer_;
  Notes& notes_;
  Diagnostics errors_;
  Deck deck_;
  bool past_go_ = false;
  int faulty_line_ = 0;
  std::size_t values_copied_ = 0;
};

}  // namespace

Deck parse_deck(std::shared_ptr<const Source> source, Notes& notes) {
  check_element_count(count_elements(source->text), {source});
  return Parser(std::move(source), notes).parse();
}

}  // namespace surge::whamo
