#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "tools/report/html.hpp"

// The pieces of a drawing. Each carries its own style, so that a drawing also stands outside the page.
namespace surge::report {

/// Of a drawing as wide as the page, on which text of size 12 prints at 8 points.
inline constexpr double full_width = 760;

namespace colour {
inline constexpr std::string_view ink = "#1c2733", grey = "#5b6875", rule = "#9aa5b1";
inline constexpr std::string_view red = "#c0392b", blue = "#1763a6", green = "#13795b", amber = "#b26a00";
inline constexpr std::string_view purple = "#7b4ea3";
}  // namespace colour

struct PlotPoint {
  double x, y;
};

enum class Symbol { absent, circle, square, triangle, diamond, inverted, cross };

/// Lines differ in their dashes or their symbols, never in colour alone.
struct Pen {
  std::string_view colour = colour::ink;
  double width = 1.5;  ///< 0 for symbols alone
  std::string_view dashes;
  Symbol symbol = Symbol::absent;
  bool hollow = false;
};

inline constexpr std::size_t distinct_pens = 4;
/// For one of several lines of a kind.
Pen nth_pen(std::size_t index);
std::string_view nth_dashes(std::size_t index);

/// A place that shows a text when the pointer is near.
struct Tip {
  PlotPoint at;
  std::string text;
};

/// `M x y L ...`, with a gap wherever a point is unknown.
std::string path_through(std::span<const PlotPoint> points);
Html stroke(const std::string& path, const Pen& pen);
Html symbols(std::span<const PlotPoint> points, const Pen& pen, double radius = 3.4);
/// `anchor` is "start", "middle" or "end".
Html label(PlotPoint at, const Html& text, std::string_view anchor = "start", std::string_view fill = "");
/// The same with a white rim, to be read over lines.
Html rimmed_label(PlotPoint at, const Html& text, std::string_view anchor, std::string_view fill);
/// An estimate that errs on the wide side.
double text_width(std::string_view text);
/// With "…" for its end if it is too long for a drawing.
std::string clipped(std::string_view text, int most = 36);
/// The tips as markup that report.js reads.
Html tips(std::span<const Tip> list);
Html drawing(double width, double height, std::string_view description, const Html& content);

/// A legend: samples of lines and areas with their names, in as many rows as they need.
class Legend {
 public:
  Legend(PlotPoint corner, double right) : left_(corner.x), right_(right), next_(corner) {}

  void add_line(const std::string& name, const Pen& pen);
  void add_patch(const std::string& name, std::string_view fill);

  const Html& markup() const { return markup_; }
  double bottom() const;

 private:
  /// Writes the name, and gives the left end of its sample.
  PlotPoint place(const std::string& name);

  double left_, right_;
  PlotPoint next_;
  Html markup_;
};

}  // namespace surge::report
