#include "tools/report/html.hpp"

#include <fmt/core.h>

#include "tools/case/display.hpp"
#include "tools/case/words.hpp"

namespace surge::report {

Html::Html(std::string_view text) {
  markup_.reserve(text.size());
  for (const char c : text) {
    switch (c) {
      case '&': markup_ += "&amp;"; break;
      case '<': markup_ += "&lt;"; break;
      case '>': markup_ += "&gt;"; break;
      case '"': markup_ += "&quot;"; break;
      default: markup_ += is_control(c) && c != '\n' ? ' ' : c;
    }
  }
}

Html Html::trusted(std::string markup) {
  Html html;
  html.markup_ = std::move(markup);
  return html;
}

Html& Html::operator+=(const Html& more) {
  markup_ += more.markup_;
  return *this;
}

Attribute::Attribute(std::string_view key, double number) : name(key), value(short_number(number, 1)) {}

Html element(std::string_view tag, std::initializer_list<Attribute> attributes, const Html& content) {
  std::string markup = "<";
  markup += tag;
  for (const Attribute& attribute : attributes) {
    if (!attribute.value.empty()) markup += fmt::format(" {}=\"{}\"", attribute.name, attribute.value.markup());
  }
  markup.append(">").append(content.markup());
  if (tag != "input") markup.append("</").append(tag).append(">");
  return Html::trusted(std::move(markup));
}

}  // namespace surge::report
