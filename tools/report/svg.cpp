#include "tools/report/svg.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "tools/case/display.hpp"
#include "tools/case/words.hpp"

namespace surge::report {
namespace {

constexpr double sample_width = 26, legend_row = 17;

std::string pair(double x, double y) { return short_number(x, 1) + ' ' + short_number(y, 1); }

std::string outline(Symbol symbol, PlotPoint at, double r) {
  const auto from = [&](double dx, double dy) { return 'M' + pair(at.x + dx * r, at.y + dy * r); };
  const auto by = [&](double dx, double dy) { return 'l' + pair(dx * r, dy * r); };
  switch (symbol) {
    case Symbol::circle: return from(-1, 0) + fmt::format("a{0} 0 1 0 {1}a{0} 0 1 0 -{1}", pair(r, r), pair(2 * r, 0));
    case Symbol::square: return from(-0.9, -0.9) + by(1.8, 0) + by(0, 1.8) + by(-1.8, 0) + 'z';
    case Symbol::triangle: return from(0, -1.2) + by(1.1, 2) + by(-2.2, 0) + 'z';
    case Symbol::inverted: return from(0, 1.2) + by(1.1, -2) + by(-2.2, 0) + 'z';
    case Symbol::diamond: return from(0, -1.25) + by(1.25, 1.25) + by(-1.25, 1.25) + by(-1.25, -1.25) + 'z';
    case Symbol::cross: return from(-1, -1) + by(2, 2) + from(-1, 1) + by(2, -2);
    case Symbol::absent: break;
  }
  return "";
}

}  // namespace

Pen nth_pen(std::size_t index) {
  constexpr std::array<Pen, distinct_pens> pens{{{.colour = colour::blue, .symbol = Symbol::circle},
                                                 {.colour = colour::amber, .symbol = Symbol::square},
                                                 {.colour = colour::green, .symbol = Symbol::triangle},
                                                 {.colour = colour::purple, .symbol = Symbol::diamond}}};
  return pens[index % pens.size()];
}

std::string_view nth_dashes(std::size_t index) {
  constexpr std::array<std::string_view, distinct_pens> dashes{"", "6 3", "1.5 2.5", "9 3 2 3"};
  return dashes[index % dashes.size()];
}

std::string path_through(std::span<const PlotPoint> points) {
  std::string path;
  bool drawing = false;
  for (const PlotPoint& point : points) {
    const bool known = std::isfinite(point.x) && std::isfinite(point.y);
    if (known) path += (drawing ? ' ' : 'M') + pair(point.x, point.y);
    drawing = known;
  }
  return path;
}

Html stroke(const std::string& path, const Pen& pen) {
  if (path.empty() || pen.width == 0) return {};
  return element("path", {{"d", path},
                          {"fill", "none"},
                          {"stroke", pen.colour},
                          {"stroke-width", pen.width},
                          {"stroke-dasharray", pen.dashes}});
}

Html symbols(std::span<const PlotPoint> points, const Pen& pen, double radius) {
  std::string path;
  for (const PlotPoint& point : points) {
    if (std::isfinite(point.x) && std::isfinite(point.y)) path += outline(pen.symbol, point, radius);
  }
  if (path.empty()) return {};
  return element("path", {{"d", path},
                          {"fill", pen.hollow ? "#fff" : pen.colour},
                          {"stroke", pen.colour},
                          {"stroke-width", pen.symbol == Symbol::cross ? 1.7 : 1.2}});
}

Html label(PlotPoint at, const Html& text, std::string_view anchor, std::string_view fill) {
  return element("text", {{"x", at.x}, {"y", at.y}, {"text-anchor", anchor}, {"fill", fill}}, text);
}

Html rimmed_label(PlotPoint at, const Html& text, std::string_view anchor, std::string_view fill) {
  return element("g", {{"font-weight", "bold"}, {"stroke", "#fff"}, {"stroke-width", 4}, {"paint-order", "stroke"}},
                 label(at, text, anchor, fill));
}

double text_width(std::string_view text) {
  double width = 0;
  for (const char c : text) {
    if (static_cast<unsigned char>(c) >= 0xe3)
      width += 12;  // Chinese, Japanese and Korean are square
    else if (std::string_view(" .,:;()/-ijlftr").find(c) != std::string_view::npos)
      width += 3.7;
    else if ((c >= 'A' && c <= 'Z') || c == 'm' || c == 'w')
      width += 9;
    else if (begins_character(c))
      width += 6.8;
  }
  return width;
}

std::string clipped(std::string_view text, int most) {
  return count_characters(text) <= most ? std::string(text) : std::string(characters(text, 0, most - 1)) + "…";
}

Html tips(std::span<const Tip> list) {
  std::string lines;
  for (const Tip& tip : list) lines += pair(tip.at.x, tip.at.y) + ' ' + replace_all(tip.text, "\n", " ") + '\n';
  return list.empty() ? Html() : element("g", {{"data-tips", lines}});
}

Html drawing(double width, double height, std::string_view description, const Html& content) {
  return element("svg",
                 {{"xmlns", "http://www.w3.org/2000/svg"},
                  {"viewBox", "0 0 " + pair(width, height)},
                  {"role", "img"},
                  {"aria-label", description},
                  {"font-family", "Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans Condensed', sans-serif"},
                  {"font-size", 12},
                  {"fill", colour::ink},
                  {"stroke-linejoin", "round"}},
                 element("rect", {{"width", width}, {"height", height}, {"fill", "#fff"}}) + content);
}

PlotPoint Legend::place(const std::string& name) {
  const double width = sample_width + 6 + text_width(name);
  if (next_.x > left_ && next_.x + width > right_) next_ = {left_, next_.y + legend_row};
  const PlotPoint sample{next_.x, next_.y + legend_row / 2};
  markup_ += label({sample.x + sample_width + 6, sample.y + 4}, name);
  next_.x += width + 16;
  return sample;
}

void Legend::add_line(const std::string& name, const Pen& pen) {
  const PlotPoint at = place(name);
  markup_ += stroke(path_through(std::array{at, PlotPoint{at.x + sample_width, at.y}}), pen);
  markup_ += symbols(std::array{PlotPoint{at.x + sample_width / 2, at.y}}, pen);
}

void Legend::add_patch(const std::string& name, std::string_view fill) {
  const PlotPoint at = place(name);
  markup_ += element("rect", {{"x", at.x}, {"y", at.y - 5}, {"width", sample_width}, {"height", 10}, {"fill", fill}});
}

double Legend::bottom() const { return next_.y + (markup_.empty() ? 0 : legend_row); }

}  // namespace surge::report
