#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "tools/report/schematic_parts.hpp"
#include "tools/report/sections.hpp"

namespace surge::report {
namespace {

constexpr double text_size = 11, text_row = 13;
/// A route with more on it than fits in slots this wide has no schematic.
constexpr double narrowest_slot = 42;

// Symbols, as paths about a point on the pipe's axis.
constexpr std::string_view open_water = "M-20 -22V12H20V-22M-20 -12H20M-4 -19h8l-4 7z";
constexpr std::string_view free_outlet = "M-20 0H0M0 -8V8M2 0q12 0 14 16M2 3q8 1 9 13";
constexpr std::string_view machine = "M-13 0a13 13 0 1 0 26 0a13 13 0 1 0 -26 0M-6 -8L10 0L-6 8z";
constexpr std::string_view shut_off_valve = "M-12 -8V8L12 -8V8zM0 0V-14M-6 -14H6";
constexpr std::string_view non_return = "M-10 -8V8L9 0zM10 -9V9";
constexpr std::string_view closed_vessel = "M0 0V-9M-10 -17a10 8 0 0 0 20 0V-32a10 8 0 0 0 -20 0zM-10 -24H10";
constexpr std::string_view open_tank = "M0 0V-10M-11 -40V-10H11V-40M-11 -27H11";
constexpr std::string_view air_vent = "M0 0V-18M-7 -25a7 7 0 1 0 14 0a7 7 0 1 0 -14 0M0 -32V-40m-4 4l4 -4l4 4";
constexpr std::string_view side_outlet = "M0 0V-12M-7 -12H7L-7 -32H7zM0 -32V-40H9m-4 -3l4 3l-4 3";

class Schematic {
 public:
  Schematic(const Page& page, const RouteRun& run)
      : page_(page), load_case_(page.load_case(*run.scenario)), parts_(schematic_parts(page, run)) {
    double slots = 0;
    for (const SchematicPart& part : parts_) length_ += part.length;
    for (const SchematicPart& part : parts_) slots += slots_for(part);
    slot_ = full_width / slots;
    const auto has_device = [](const SchematicPart& part) {
      return std::ranges::any_of(part.fittings, is_device, &Fitting::kind);
    };
    axis_ = std::ranges::any_of(parts_, has_device) ? 88 : 30;
  }

  bool fits() const { return slot_ >= narrowest_slot; }

  Html whole() const {
    Html pipes, fittings;
    double left = 0;
    for (const SchematicPart& part : parts_) {
      const double width = slot_ * slots_for(part), middle = left + width / 2;
      const bool is_pipe = !part.pipes.empty();
      const double from = &part == &parts_.front() && !is_pipe ? middle : left;
      const double to = &part == &parts_.back() && !is_pipe ? middle : left + width;
      pipes += stroke(fmt::format("M{:.1f} {}H{:.1f}", from, axis_, to), {colour::ink, is_pipe ? 4 : 1.5});
      if (is_pipe) pipes += text_block({middle, axis_ + 27}, width, pipe_lines(part));
      const double each = width / static_cast<double>(std::max<std::size_t>(1, part.fittings.size()));
      for (std::size_t i = 0; i < part.fittings.size(); ++i)
        fittings += fitting(part.fittings[i], left + (static_cast<double>(i) + 0.5) * each, each);
      left += width;
    }
    return drawing(full_width, axis_ + 72, "Schematic of the system",
                   element("g", {{"font-size", text_size}}, pipes + fittings));
  }

 private:
  /// The second is in bold.
  using Lines = std::vector<std::string>;

  double slots_for(const SchematicPart& part) const {
    if (part.pipes.empty()) return 1;
    return std::max(part.length < 0.02 * length_ ? 0.8 : 2.2, static_cast<double>(part.fittings.size()));
  }

  static Html text_block(PlotPoint top, double width, const Lines& lines) {
    Html markup;
    for (std::size_t i = 0; i < lines.size(); ++i) {
      const auto fits_in = [&](const std::string& text) { return text_width(text) * text_size / 12 < width + 6; };
      std::string text = lines[i];
      if (i > 1 && !fits_in(text)) continue;
      for (int most = 30; most > 3 && !fits_in(text); --most) text = clipped(lines[i], most);
      markup += label(top, i == 1 ? element("tspan", {{"font-weight", "bold"}}, text) : Html(text), "middle",
                      i > 1 ? colour::grey : "");
      top.y += text_row;
    }
    return markup;
  }

  double vessel_volume(const Fitting& one) const { return load_case_.vessel_volume(one.kind, one.ids.front()); }

  std::string_view symbol_of(const Fitting& one) const {
    const Traits& traits = traits_of(one.kind);
    if (is_device(one.kind)) {
      if (traits.stores_water != nullptr) return vessel_volume(one) > 0 ? closed_vessel : open_tank;
      return traits.vents_air ? air_vent : side_outlet;
    }
    if (is_node(one.kind)) return traits.discharges_freely ? free_outlet : open_water;
    return traits.rotates ? machine : traits.one_way != nullptr ? non_return : shut_off_valve;
  }

  std::string detail_of(const Fitting& one) const {
    if (is_node(one.kind)) return page_.level_range(one.ids.front());
    if (!std::isnan(one.chainage)) return page_.say.chainage(one.chainage);
    if (one.ids.size() > 1) return "";
    if (vessel_volume(one) > 0) return page_.volume(vessel_volume(one));
    const Item* item = load_case_.item(one.kind, one.ids.front());
    const double count = item != nullptr ? item->fields.number_or("count", 1) : 1;
    return count > 1 ? fmt::format("{} in parallel", count) : "";
  }

  Html fitting(const Fitting& one, double x, double width) const {
    const bool many = one.ids.size() > 3;
    const std::string kind = in_words(one.kind);
    const Lines lines{many                 ? counted(one.ids.size(), kind)
                      : one.ids.size() > 1 ? plural(kind)
                                           : kind,
                      many ? one.ids.front() + "…" : joined(one.ids), detail_of(one)};
    const double top = is_device(one.kind) ? axis_ - (lines[2].empty() ? 60 : 73) : axis_ + 27;
    return element("path", {{"d", symbol_of(one)},
                            {"transform", fmt::format("translate({:.1f} {})", x, axis_)},
                            {"fill", symbol_of(one) == free_outlet ? "none" : "#fff"},
                            {"stroke", is_device(one.kind) ? colour::blue : colour::ink},
                            {"stroke-width", 1.5}}) +
           text_block({x, top}, width, lines);
  }

  Lines pipe_lines(const SchematicPart& part) const {
    Extent bores, ratings, speeds;
    std::set<std::string_view> ids, materials;
    for (const LinkRow* pipe : part.pipes) ids.insert(pipe->id);
    for (const PipeDesign& pipe : load_case_.result->pipes) {
      if (!ids.contains(pipe.id)) continue;
      bores.include(pipe.diameter), ratings.include(pipe.rating), speeds.include(pipe.wave_speed);
      const Item* item = materials.size() < 2 ? load_case_.item("pipe", pipe.id) : nullptr;
      materials.insert(item != nullptr && item->fields.has("material") ? item->fields.text("material") : "");
    }
    const Wording& say = page_.say;
    const std::string material =
        materials.size() == 1 && !materials.begin()->empty() ? " of " + std::string(*materials.begin()) : "";
    const std::string rating = span_text(ratings, [&](double value) { return say.pressure(value); });
    Lines lines{ids.size() > 1 ? counted(ids.size(), "pipe") : "pipe " + part.pipes.front()->id,
                say.distance(part.length) + (slots_for(part) < 2 ? "" : material)};
    if (!bores.empty())
      lines.push_back(span_text(bores, [&](double value) { return say.bore(value); }) + " bore" +
                      (rating.empty() || slots_for(part) < 2 ? "" : ", rated " + rating));
    if (!speeds.empty())
      lines.push_back("wave speed " + span_text(speeds, [&](double value) {
                        const Unit unit = page_.unit("m/s");
                        return fmt::format("{:.0f} {}", in_unit(value, unit), unit.symbol);
                      }));
    return lines;
  }

  const Page& page_;
  const LoadCase& load_case_;
  std::vector<SchematicPart> parts_;
  double length_ = 0, slot_, axis_;
};

}  // namespace

void add_system(Page& page) {
  const std::vector<Route> routes = shared_routes(page.results);
  if (routes.empty()) return;
  page.section("The system");
  const RouteRun& run = *std::ranges::max_element(routes.front().runs, {}, [](const RouteRun& one) {
    return std::pair(!one.scenario->comparison, one.run().links.size() + one.run().devices.size());
  });
  const std::size_t drawn = legs_of(run).size(), all = std::ranges::count(run.run().links, "pipe", &LinkRow::kind);
  if (const Schematic schematic(page, run); schematic.fits()) {
    page.figure(schematic.whole(), drawn >= all
                                       ? Html("The system, not to scale.")
                                       : "What lies along " + named("route", routes.front().name()) +
                                             ", not to scale. It takes in " +
                                             fmt::format("{} of the system's {}.", drawn, counted(all, "pipe")));
  } else {
    page.paragraph("The system has " + counted(all, "pipe") + " and " + counted(run.run().nodes.size(), "node") +
                   ". The long section names what lies along the route.");
  }
  add_pump_curves(page);
}

}  // namespace surge::report
