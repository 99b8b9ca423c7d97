#include "tools/formats/whamo/lexer.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/case/units.hpp"
#include "tools/case/words.hpp"

namespace surge::whamo {
namespace {

constexpr int card_columns = 80;

std::string in_capitals(std::string_view text) {
  std::string capitals(text);
  for (char& c : capitals) {
    if (c >= 'a' && c <= 'z') c = static_cast<char>(c - 'a' + 'A');
  }
  return capitals;
}

/// WHAMO has no exponents: 1E3 is a word.
std::optional<double> number_in(std::string_view word) {
  return std::ranges::any_of(as_ascii(word), is_letter) ? std::nullopt : parse_number(word);
}

}  // namespace

bool Word::is(std::string_view keyword) const {
  return std::string_view(text).substr(0, significant_characters) == keyword.substr(0, significant_characters);
}

Lexer::Lexer(std::shared_ptr<const Source> source, Notes& notes)
    : source_(std::move(source)), notes_(notes), lines_(source_->text) {
  if (lines_.next()) title_ = trim(lines_.line().text);
}

const Word* Lexer::peek() {
  while (!ahead_) {
    const std::string_view text = next_on_line();
    if (!text.empty()) {
      const bool before_cut = !lost_.empty() && without_separators(rest_).empty();
      ahead_ = Word{in_capitals(text), locate(source_, lines_.line(), text), number_in(text), before_cut};
    } else if (!next_line()) {
      return nullptr;
    }
  }
  return &*ahead_;
}

Word Lexer::take() {
  peek();
  Word word = std::move(ahead_).value();
  ahead_.reset();
  return word;
}

void Lexer::skip_line(int more) {
  rest_ = lost_ = {};
  while (more > 0 && lines_.next()) --more;
}

/// The bytes of the separator that a part of the line begins with; 0 if it begins with none.
std::size_t Lexer::separator(std::string_view part) const {
  if (part[0] == ',' || part[0] == '=' || is_control(part[0])) return 1;
  return gap_at(lines_.line().text, part.data() - lines_.line().text.data());
}

std::string_view Lexer::without_separators(std::string_view part) const {
  while (!part.empty() && separator(part) > 0) part.remove_prefix(separator(part));
  return part;
}

bool Lexer::opens_comment(std::string_view part) const {
  return (part[0] == '(' || part[0] == '<') && (part.size() == 1 || separator(part.substr(1)) > 0);
}

/// Empty at the end of the line.
std::string_view Lexer::next_on_line() {
  rest_ = without_separators(rest_);
  while (!rest_.empty() && opens_comment(rest_)) {
    const std::size_t close = rest_.find(rest_[0] == '(' ? ')' : '>');
    if (close == std::string_view::npos) {
      skip_line();
    } else {
      rest_ = without_separators(rest_.substr(close + 1));
    }
  }
  std::size_t length = 0;
  while (length < rest_.size() && separator(rest_.substr(length)) == 0) ++length;
  const std::string_view word = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return word;
}

bool Lexer::next_line() {
  if (!lost_.empty()) {
    notes_.warn(line_of({source_, lines_.line().number}),
                fmt::format("{} is past column 80 and is not read, as in WHAMO; move it to a new line",
                            in_quotes(characters(lost_, 0, card_columns))));
  }
  lost_ = {};
  if (!lines_.next()) return false;
  const std::string_view text = lines_.line().text;
  rest_ = characters(text, 0, card_columns);
  lost_ = trim(without_separators(text.substr(rest_.size())));
  return true;
}

std::string line_of(const Location& where) { return fmt::format("{}:{}", where.source->short_name(), where.line); }

}  // namespace surge::whamo
