#include "tools/case/words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace surge {
namespace {

constexpr std::size_t longest_compared = 64;

/// A range of code points that look like `ascii`, or like consecutive ASCII characters from `ascii` on.
struct Lookalikes {
  char32_t first, last;
  char ascii;
  bool is_run = false;
};

constexpr std::array<Lookalikes, 13> lookalikes{{{0xa0, 0xa0, ' '},
                                                 {0x660, 0x669, '0', true},
                                                 {0x66b, 0x66b, '.'},
                                                 {0x6f0, 0x6f9, '0', true},
                                                 {0x2000, 0x200f, ' '},
                                                 {0x2010, 0x2013, '-'},
                                                 {0x2019, 0x2019, '\''},
                                                 {0x202a, 0x202f, ' '},
                                                 {0x205f, 0x2060, ' '},
                                                 {0x2212, 0x2212, '-'},
                                                 {0x3000, 0x3000, ' '},
                                                 {0xfeff, 0xfeff, ' '},
                                                 {0xff01, 0xff5e, '!', true}}};

/// The ASCII character that a UTF-8 character of two or three bytes looks like; 0 if there is none.
char ascii_for(std::string_view character) {
  if (character.size() != 2 && character.size() != 3) return 0;
  char32_t code = character[0] & (character.size() == 2 ? 0x1f : 0x0f);
  for (const char c : character.substr(1)) code = code << 6 | (c & 0x3f);
  for (const auto& [first, last, ascii, is_run] : lookalikes) {
    if (code >= first && code <= last) return static_cast<char>(ascii + (is_run ? code - first : 0));
  }
  return 0;
}

std::size_t bytes_if_blank(std::string_view character) {
  if (character.size() != 1) return ascii_for(character) == ' ' ? character.size() : 0;
  return character[0] == ' ' || (character[0] >= '\t' && character[0] <= '\r') ? 1 : 0;
}

char lower(char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; }

/// The length in bytes of the first `count` characters.
std::size_t bytes_of(std::string_view text, int count) {
  std::size_t at = 0;
  while (at < text.size() && (!begins_character(text[at]) || count-- > 0)) ++at;
  return at;
}

/// The least number of letters added, dropped, changed or swapped with a neighbour that turn one word into the other.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> before(b.size() + 1), last(b.size() + 1), row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    before.swap(last);
    last.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) row[j] = std::min(row[j], before[j - 2] + 1);
    }
  }
  return row.back();
}

}  // namespace

bool is_ascii(std::string_view text) {
  return std::ranges::all_of(text, [](char c) { return static_cast<unsigned char>(c) < 0x80; });
}

std::string as_ascii(std::string_view text) {
  if (is_ascii(text)) return std::string(text);
  std::string result;
  while (!text.empty()) {
    const std::string_view character = text.substr(0, bytes_of(text, 1));
    const char ascii = ascii_for(character);
    result += ascii != 0 ? std::string_view(&ascii, 1) : character;
    text.remove_prefix(character.size());
  }
  return result;
}

std::size_t leading_blank(std::string_view text) { return bytes_if_blank(text.substr(0, bytes_of(text, 1))); }

std::size_t trailing_blank(std::string_view text) {
  std::size_t start = text.size();
  while (start > 0 && !begins_character(text[--start])) continue;
  return bytes_if_blank(text.substr(start));
}

int count_characters(std::string_view text) { return static_cast<int>(std::ranges::count_if(text, begins_character)); }

std::string_view characters(std::string_view text, int first, int count) {
  text.remove_prefix(bytes_of(text, first));
  return text.substr(0, bytes_of(text, count));
}

std::string_view trim(std::string_view text) {
  while (const std::size_t blank = leading_blank(text)) text.remove_prefix(blank);
  while (const std::size_t blank = trailing_blank(text)) text.remove_suffix(blank);
  return text;
}

std::string to_lower(std::string_view text) {
  std::string result(text);
  std::ranges::transform(result, result.begin(), lower);
  return result;
}

bool same_ignoring_case(std::string_view a, std::string_view b) { return std::ranges::equal(a, b, {}, lower, lower); }

std::string replace_all(std::string_view text, std::string_view from, std::string_view to) {
  std::string result;
  for (std::size_t at = text.find(from); at != std::string_view::npos; at = text.find(from)) {
    result.append(text.substr(0, at)).append(to);
    text.remove_prefix(at + from.size());
  }
  return result.append(text);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> pieces;
  for (std::size_t at = text.find(separator); at != std::string_view::npos; at = text.find(separator)) {
    pieces.push_back(text.substr(0, at));
    text.remove_prefix(at + 1);
  }
  pieces.push_back(text);
  return pieces;
}

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char c : text) {
    if (is_control(c)) {
      result += c == '\n' ? "\\n" : fmt::format("\\u{:04X}", static_cast<int>(c));
      continue;
    }
    if (c == '"' || c == '\\') result += '\\';
    result += c;
  }
  return result + '"';
}

std::string as_key(std::string_view text) {
  const auto bare = [](char c) { return is_letter(c) || is_digit(c) || c == '_' || c == '-'; };
  return !text.empty() && std::ranges::all_of(text, bare) ? std::string(text) : in_quotes(text);
}

std::string listed(std::span<const std::string_view> words, std::string_view last) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) text += i + 1 < words.size() ? ", " : fmt::format(" {} ", last);
    text += words[i];
  }
  return text;
}

std::string listed(std::span<const std::string> words, std::string_view last) {
  return listed(std::vector<std::string_view>(words.begin(), words.end()), last);
}

std::string_view closest(std::string_view word, std::span<const std::string_view> candidates) {
  if (word.size() > longest_compared) return {};
  const std::string wanted = to_lower(word);
  std::size_t least = std::max<std::size_t>(1, (word.size() + 1) / 3) + 1;
  std::string_view slip, relative;  // a relative contains the word, or is part of it: "diam", "pipe_diameter"
  for (const std::string_view candidate : candidates) {
    if (candidate.size() > longest_compared) continue;
    const std::string known = to_lower(candidate);
    const auto [shorter, longer] = std::minmax({known.size(), wanted.size()});
    const std::size_t distance = longer - shorter < least ? edit_distance(wanted, known) : least;
    if (distance < std::min(least, longer)) {
      least = distance;
      slip = candidate;
    }
    const bool related = known.find(wanted) != std::string::npos || wanted.find(known) != std::string::npos;
    if (relative.empty() && shorter >= 4 && related) relative = candidate;
  }
  return slip.empty() ? relative : slip;
}

std::string did_you_mean(std::string_view word, std::span<const std::string_view> candidates, std::string otherwise) {
  const std::string_view meant = closest(word, candidates);
  return meant.empty() ? std::move(otherwise) : fmt::format("did you mean {}?", in_quotes(meant));
}

std::string did_you_mean(std::string_view word, std::span<const std::string> candidates, std::string otherwise) {
  return did_you_mean(word, std::vector<std::string_view>(candidates.begin(), candidates.end()), std::move(otherwise));
}

}  // namespace surge
