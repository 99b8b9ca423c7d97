#include "tools/report/chart.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "tools/case/display.hpp"

namespace surge::report {
namespace {

using Role = Chart::Line::Role;

constexpr double left = 62, right_margin = 16, top_margin = 9;
constexpr double pin_row = 15, strip_row = 16;
constexpr std::size_t most_pin_rows = 5;
/// A limit further from the data than this share of their range is left off the scale.
constexpr double limit_reach = 0.5;
/// Points closer than this in the drawing are thinned.
constexpr double finest_detail = 1.5;

std::string titled(const Chart::Axis& axis) {
  return axis.unit.empty() || axis.tick_text ? axis.title : fmt::format("{} ({})", axis.title, axis.unit);
}

Extent x_extent(const Chart& chart) {
  Extent extent;
  for (const Chart::Line& line : chart.lines) {
    for (const PlotPoint& point : line.points) extent.include(point.x);
  }
  return extent;
}

Extent y_extent(const Chart& chart) {
  Extent data;
  for (const Chart::Line& line : chart.lines) {
    for (const PlotPoint& point : line.points)
      data.include(line.role == Role::limit || line.role == Role::guide ? unknown : point.y);
  }
  if (chart.y_ends == Scale::Ends::logarithmic) return {data.low / 1.5, data.high * 1.5};
  Extent all = data;
  const double reach = limit_reach * data.span();
  for (const Chart::Line& line : chart.lines) {
    for (const PlotPoint& point : line.points) {
      if (line.role != Role::guide && point.y > data.low - reach && point.y < data.high + reach) all.include(point.y);
    }
  }
  const double padding = 0.01 * all.span(), room = 24 / std::max(chart.height - 48, 48.0) * all.span();
  Extent padded{all.low >= 0 ? std::max(0.0, all.low - padding) : all.low - padding, all.high + padding};
  for (const Chart::Callout& callout : chart.callouts) padded.include(callout.at.y + (callout.above ? room : -room));
  return all.empty() ? all : padded;
}

struct PinLabel {
  const Chart::Pin* pin;
  std::size_t row;  ///< upwards from the plot
  Extent taken;
};

/// Each name takes the lowest row in which it covers no other name.
std::vector<PinLabel> lay_out_pins(const Chart& chart, const Scale& x) {
  std::vector<const Chart::Pin*> pins;
  for (const Chart::Pin& pin : chart.pins) pins.push_back(&pin);
  std::ranges::stable_sort(pins, {}, &Chart::Pin::minor);
  std::vector<PinLabel> labels;
  for (const Chart::Pin* pin : pins) {
    const double width = text_width(pin->kind + " " + pin->remark) + 1.08 * text_width(clipped(pin->id));
    const double start = std::max(left - 4, std::min(x(pin->at.x) - width / 2, chart.width - right_margin + 4 - width));
    for (std::size_t row = 0; row < (pin->minor ? 1 : most_pin_rows); ++row) {
      const auto covers = [&](const PinLabel& other) {
        return other.row == row && start < other.taken.high + 6 && other.taken.low < start + width + 6;
      };
      if (std::ranges::any_of(labels, covers)) continue;
      labels.push_back({pin, row, {start, start + width}});
      break;
    }
  }
  return labels;
}

double room_for(const std::vector<PinLabel>& labels) {
  return labels.empty() ? 0 : pin_row * static_cast<double>(std::ranges::max(labels, {}, &PinLabel::row).row + 1);
}

/// Red lines on a pale ground, which print as grey.
Html hatching_pattern() {
  return element("pattern",
                 {{"id", "hatching"},
                  {"width", 6},
                  {"height", 6},
                  {"patternUnits", "userSpaceOnUse"},
                  {"patternTransform", "rotate(45)"}},
                 element("rect", {{"width", 6}, {"height", 6}, {"fill", colour::red}, {"fill-opacity", "0.05"}}) +
                     element("rect", {{"width", 0.8}, {"height", 6}, {"fill", colour::red}, {"fill-opacity", "0.3"}}));
}

class Plot {
 public:
  explicit Plot(const Chart& chart)
      : chart_(chart),
        right_(chart.width - right_margin),
        x_(x_extent(chart), left, right_, chart.x.tick_text ? 62 : 55, chart.x_ends),
        labels_(lay_out_pins(chart, x_)),
        top_(top_margin + room_for(labels_)),
        bottom_(top_ + chart.height),
        axis_(bottom_ + strip_row * static_cast<double>(chart.strips.size())),
        y_(y_extent(chart), bottom_, top_, 22, chart.y_ends) {}

  Html whole() const {
    const Legend names = legend();
    const Html content = areas() + grid() + pin_lines() + lines();
    return drawing(chart_.width, names.bottom() + 2, chart_.y.title + " against " + chart_.x.title,
                   cut_to_plot(content) + axes() + strips() + line_symbols() + pins() + callouts() + names.markup() +
                       for_script());
  }

 private:
  PlotPoint place(PlotPoint point) const { return {x_(point.x), std::clamp(y_(point.y), -1e4, 1e4)}; }

  std::vector<PlotPoint> placed(std::span<const PlotPoint> points) const {
    std::vector<PlotPoint> places;
    for (const PlotPoint& point : points) places.push_back(place(point));
    return places;
  }

  std::vector<PlotPoint> thin(std::span<const PlotPoint> points) const {
    if (chart_.x_ends == Scale::Ends::logarithmic) return {points.begin(), points.end()};
    return thinned(points, finest_detail * x_.values().span() / (right_ - left));
  }

  std::string level_line(double y) const { return path_through(std::array{PlotPoint{left, y}, PlotPoint{right_, y}}); }

  static std::string upright_line(double x, double from, double to) {
    return path_through(std::array{PlotPoint{x, from}, PlotPoint{x, to}});
  }

  bool is_left_out(const Chart::Line& line) const {
    const auto is_outside = [&](PlotPoint p) { return p.y < y_.values().low || p.y > y_.values().high; };
    return line.role == Role::guide && std::ranges::any_of(line.points, is_outside);
  }

  bool shows(const Chart::Line& line) const {
    return std::ranges::any_of(line.points,
                               [&](PlotPoint p) { return p.y >= y_.values().low && p.y <= y_.values().high; });
  }

  /// Clips the content to the plot, with a nested <svg>.
  Html cut_to_plot(const Html& content) const {
    const double width = right_ - left;
    return element("svg",
                   {{"x", left},
                    {"y", top_},
                    {"width", width},
                    {"height", chart_.height},
                    {"viewBox", fmt::format("{} {} {} {}", left, top_, width, chart_.height)}},
                   content);
  }

  Html grid() const {
    std::string path;
    for (const double tick : x_.ticks()) path += upright_line(x_(tick), top_, bottom_);
    for (const double tick : y_.ticks()) path += level_line(y_(tick));
    return element("g", {{"opacity", "0.1"}}, stroke(path, {.width = 0.8})) +
           stroke(level_line(place({0, 0}).y), {colour::rule, 0.8});
  }

  Html axes() const {
    Html numbers;
    for (const double tick : x_.ticks()) {
      const std::string text = chart_.x.tick_text ? chart_.x.tick_text(tick) : x_.tick_text(tick);
      numbers += label({std::min(x_(tick), chart_.width - text_width(text) / 2), axis_ + 15}, text, "middle");
    }
    for (const double tick : y_.ticks()) numbers += label({left - 6, y_(tick) + 4}, y_.tick_text(tick), "end");
    const std::string upright = fmt::format("translate(13 {}) rotate(-90)", (top_ + bottom_) / 2);
    return element("rect", {{"x", left},
                            {"y", top_},
                            {"width", right_ - left},
                            {"height", chart_.height},
                            {"fill", "none"},
                            {"stroke", colour::rule}}) +
           element("g", {{"fill", colour::grey}, {"font-size", 11}}, numbers) +
           label({(left + right_) / 2, axis_ + 32}, titled(chart_.x), "middle") +
           element("g", {{"transform", upright}}, label({0, 0}, titled(chart_.y), "middle"));
  }

  Html areas() const {
    Html markup = std::ranges::count(chart_.areas, hatching, &Chart::Area::fill) > 0 ? hatching_pattern() : Html();
    for (const Chart::Area& area : chart_.areas) {
      std::vector<PlotPoint> outline = placed(thin(area.upper)), lower = placed(thin(area.lower));
      if (outline.empty()) continue;
      if (lower.empty()) lower = {{outline.front().x, bottom_}, {outline.back().x, bottom_}};
      outline.insert(outline.end(), lower.rbegin(), lower.rend());
      markup += element("path", {{"d", path_through(outline)}, {"fill", area.fill}});
    }
    return markup;
  }

  /// The lines, with the first drawn on top.
  Html lines() const {
    Html markup;
    for (auto line = chart_.lines.rbegin(); line != chart_.lines.rend(); ++line) {
      if (line->role != Role::dots && !is_left_out(*line))
        markup += stroke(path_through(placed(thin(line->points))), line->pen);
    }
    return markup;
  }

  /// A few symbols along each line, staggered so that lines which coincide all show.
  Html line_symbols() const {
    Html markup;
    double stagger = 0;
    for (const Chart::Line& line : chart_.lines) {
      if (line.role == Role::dots)
        markup += symbols(placed(line.points), line.pen, line.points.size() > 30 ? 2.2 : 3.4);
      if (line.role == Role::dots || line.pen.symbol == Symbol::absent) continue;
      stagger = std::fmod(stagger + 0.382, 1);
      const double count = std::round((right_ - left) / 100);
      std::vector<PlotPoint> some;
      for (int i = 0; i < count; ++i) {
        const double x = x_.values().low + (i + stagger) / count * x_.values().span();
        some.push_back({x, value_at(line.points, x)});
      }
      markup += symbols(placed(some), line.pen, 3);
    }
    return markup;
  }

  Html pin_lines() const {
    std::string path;
    for (const PinLabel& name : labels_) path += upright_line(x_(name.pin->at.x), top_, y_(name.pin->at.y));
    return stroke(path, {colour::rule, 0.8, "2 2"});
  }

  Html pins() const {
    std::string leaders;
    Html names;
    for (const PinLabel& name : labels_) {
      const double baseline = top_ - 7 - pin_row * static_cast<double>(name.row);
      const double x = x_(name.pin->at.x);
      const auto in_the_way = [&](const PinLabel& other) {
        return other.row < name.row && other.taken.low < x && x < other.taken.high;
      };
      if (std::ranges::none_of(labels_, in_the_way)) leaders += upright_line(x, baseline + 3, top_);
      const Html id = element("tspan", {{"font-weight", "bold"}}, clipped(name.pin->id));
      const Html text = name.pin->kind + (name.pin->kind.empty() ? "" : " ") + id +
                        element("tspan", {{"fill", colour::grey}}, name.pin->remark);
      const std::string_view fill = name.pin->minor ? colour::grey : "";
      // At the plot's edges a name is set flush, since its width is only an estimate.
      if (name.taken.low < left)
        names += label({name.taken.low, baseline}, text, "start", fill);
      else if (name.taken.high > right_)
        names += label({name.taken.high, baseline}, text, "end", fill);
      else
        names += label({(name.taken.low + name.taken.high) / 2, baseline}, text, "middle", fill);
    }
    std::vector<PlotPoint> marks;
    for (const Chart::Pin& pin : chart_.pins) {
      if (!pin.minor) marks.push_back(place(pin.at));
    }
    return stroke(leaders, {colour::rule, 0.8}) + names +
           symbols(marks, {.symbol = Symbol::diamond, .hollow = true}, 4);
  }

  Html callouts() const {
    Html markup;
    for (const Chart::Callout& callout : chart_.callouts) {
      const PlotPoint at = place(callout.at);
      if (!std::isfinite(at.x + at.y)) continue;
      const double half = 0.55 * text_width(callout.text) + 5;
      const PlotPoint middle{std::max(left + half, std::min(at.x, right_ - half)), at.y + (callout.above ? -8 : 17)};
      markup += symbols(std::array{at}, {.colour = callout.colour, .symbol = Symbol::circle}, 1.8);
      markup += rimmed_label(middle, callout.text, "middle", callout.colour);
    }
    return markup;
  }

  Html strips() const {
    Html markup;
    double y = bottom_ + 3;
    const auto bar = [&](double from, double to, std::string_view fill) {
      return element(
          "rect",
          {{"x", from}, {"y", y}, {"width", std::max(2.0, to - from)}, {"height", strip_row - 3}, {"fill", fill}});
    };
    for (const Chart::Strip& strip : chart_.strips) {
      markup += bar(left, right_, "#f1f4f6");
      Html words;
      for (std::size_t i = 0; i < strip.marked.size(); ++i) {
        const double from = x_(strip.marked[i].low), to = x_(strip.marked[i].high);
        markup += bar(from, to, !strip.labels.empty() && i % 2 == 1 ? "#c5ced7" : strip.fill);
        if (i >= strip.labels.size()) continue;
        const auto text = std::ranges::find_if(
            strip.labels[i], [&](const std::string& one) { return 0.85 * text_width(one) + 2 < to - from; });
        if (text != strip.labels[i].end()) words += label({(from + to) / 2, y + 10}, *text, "middle");
      }
      const bool in_margin = 0.85 * text_width(strip.name) < left - 6;
      words += label({in_margin ? left - 6 : left + 4, y + 10}, strip.name, in_margin ? "end" : "start");
      markup += element("g", {{"font-size", 10}}, words);
      y += strip_row;
    }
    return markup;
  }

  /// With its value, if it is level.
  std::string off_the_scale(const Chart::Line& line) const {
    Extent values;
    for (const PlotPoint& point : line.points) values.include(point.y);
    if (values.empty() || values.span() > 1e-6 * std::abs(values.high)) return " (off the scale)";
    return fmt::format(" ({} {}, off the scale)", significant(values.high, 4), chart_.y.unit);
  }

  Legend legend() const {
    Legend legend({chart_.width < full_width ? 14 : left, axis_ + 41}, right_);
    for (const Chart::Line& line : chart_.lines) {
      if (line.name.empty() || is_left_out(line)) continue;
      legend.add_line(line.name + (shows(line) ? "" : off_the_scale(line)), line.pen);
    }
    for (const Chart::Area& area : chart_.areas) {
      if (!area.name.empty()) legend.add_patch(area.name, area.fill);
    }
    return legend;
  }

  Html values_of(const Chart::Line& line) const {
    std::string values;
    for (const PlotPoint& point : thin(line.points)) {
      values += short_number(point.x, x_.decimals() + 1) + ' ' + short_number(point.y, y_.decimals()) + ' ';
    }
    return element("g", {{"data-name", line.name}, {"data-colour", line.pen.colour}, {"data-values", values}});
  }

  /// What report.js needs to show values under the pointer and to draw the wave.
  Html for_script() const {
    if (!chart_.tips.empty()) {
      std::vector<Tip> list = chart_.tips;
      for (Tip& tip : list) tip.at = place(tip.at);
      return tips(list);
    }
    if (chart_.y_ends == Scale::Ends::logarithmic) return {};
    const auto numbers = [](const Scale& scale, double from, double to) {
      return fmt::format("{} {} {} {} {}", scale.values().low, scale.values().high, from, to, scale.decimals());
    };
    Html values;
    for (const Chart::Line& line : chart_.lines)
      values += line.name.empty() || line.role == Role::dots ? Html() : values_of(line);
    return element("g",
                   {{"data-x", numbers(x_, left, right_)},
                    {"data-y", numbers(y_, bottom_, top_)},
                    {"data-x-title", chart_.x.title},
                    {"data-x-unit", chart_.x.unit},
                    {"data-y-unit", chart_.y.unit},
                    {"data-places", chart_.places}},
                   values);
  }

  const Chart& chart_;
  double right_;
  Scale x_;
  std::vector<PinLabel> labels_;
  double top_, bottom_;
  double axis_;  ///< under the strips
  Scale y_;
};

}  // namespace

Html draw(const Chart& chart) { return Plot(chart).whole(); }

}  // namespace surge::report
