#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace surge::report {

/// Markup. Text becomes Html only by being escaped, so a title or an id can never become a tag.
class Html {
 public:
  Html() = default;
  Html(std::string_view text);
  Html(const std::string& text) : Html(std::string_view(text)) {}
  Html(const char* text) : Html(std::string_view(text)) {}
  /// For the program's own markup alone.
  static Html trusted(std::string markup);

  Html& operator+=(const Html& more);
  friend Html operator+(Html first, const Html& second) { return std::move(first += second); }

  const std::string& markup() const { return markup_; }
  bool empty() const { return markup_.empty(); }

 private:
  std::string markup_;
};

/// One with an empty value is left out.
struct Attribute {
  Attribute(std::string_view key, std::string_view text) : name(key), value(text) {}
  /// The number is rounded to a tenth, which suits a drawing.
  Attribute(std::string_view key, double number);

  std::string_view name;
  Html value;
};

Html element(std::string_view tag, std::initializer_list<Attribute> attributes, const Html& content = {});
inline Html element(std::string_view tag, const Html& content) { return element(tag, {}, content); }

}  // namespace surge::report
