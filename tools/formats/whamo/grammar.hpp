#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "tools/formats/whamo/lexer.hpp"

namespace surge::whamo {

/// What follows a keyword.
enum class Takes { nothing, number, numbers, id, number_or_id, unconfirmed };

struct Keyword {
  std::string_view name;  ///< its first spelling in the grammar
  Takes takes;
};

/// A command and its keywords. Each list has blanks between keywords, and `|` between the spellings of one.
struct Grammar {
  enum class Role {
    plain,
    element,    ///< `ID name` comes first, and SYSTEM places it
    operation,  ///< `ID name` comes first, and names a machine
    report,     ///< it shapes WHAMO's printout, so a word that is not listed does no harm
  };

  std::string_view command;
  Role role = Role::plain;
  std::string_view flags, numbers, lists, ids, numbers_or_ids;
  std::string_view unconfirmed;  ///< WHAMO has them, but no run has shown what they do

  std::optional<Keyword> find(const Word& word) const;
  std::vector<std::string_view> keywords() const;
};

/// Null if the word opens no command that ends with FINISH.
const Grammar* find_grammar(const Word& word);
std::vector<std::string_view> command_names();

/// The name of a command whose workings no run of WHAMO has shown; empty if the word is none.
std::string_view unconfirmed_command(const Word& word);

}  // namespace surge::whamo
