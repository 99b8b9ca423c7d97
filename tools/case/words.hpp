#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

// Small jobs on UTF-8 text, for readers and their messages.
namespace surge {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }
constexpr bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
constexpr bool is_control(char c) { return static_cast<unsigned char>(c) < 0x20 || c == 0x7f; }
/// Whether the byte is the first of a character.
constexpr bool begins_character(char c) { return (static_cast<unsigned char>(c) & 0xc0) != 0x80; }

bool is_ascii(std::string_view text);
/// Replaces look-alike characters with ASCII, one for one: full-width and Arabic digits, a typeset minus or apostrophe,
/// a no-break space.
std::string as_ascii(std::string_view text);
/// The length in bytes of the blank character at the start or the end of the text; 0 if there is none. Tabs, line ends,
/// and no-break, wide and invisible spaces count as blanks.
std::size_t leading_blank(std::string_view text);
std::size_t trailing_blank(std::string_view text);

int count_characters(std::string_view text);
/// `count` characters from character `first`, or as many as there are.
std::string_view characters(std::string_view text, int first, int count);

/// Without the blanks of any kind around it.
std::string_view trim(std::string_view text);
/// It changes the ASCII letters only.
std::string to_lower(std::string_view text);
bool same_ignoring_case(std::string_view a, std::string_view b);
std::string replace_all(std::string_view text, std::string_view from, std::string_view to);
/// The pieces between the separators, empty ones too.
std::vector<std::string_view> split(std::string_view text, char separator);

/// In double quotes, escaped as in TOML.
std::string in_quotes(std::string_view text);
/// As it is, or in quotes where a TOML key needs them.
std::string as_key(std::string_view text);
/// "a, b or c"; with `last` "and", "a, b and c".
std::string listed(std::span<const std::string_view> words, std::string_view last = "or");
std::string listed(std::span<const std::string> words, std::string_view last = "or");

/// The candidate that the word is most likely a misspelling of; empty if none is close.
std::string_view closest(std::string_view word, std::span<const std::string_view> candidates);
/// `did you mean "diameter"?`, or else `otherwise`.
std::string did_you_mean(std::string_view word, std::span<const std::string_view> candidates,
                         std::string otherwise = "");
std::string did_you_mean(std::string_view word, std::span<const std::string> candidates, std::string otherwise = "");

}  // namespace surge
