#include "tools/report/histories.hpp"

#include <algorithm>
#include <array>

#include "models/framework/model.hpp"

namespace surge::report {
namespace {

/// Series that are plotted together.
struct Topic {
  std::string title, caption;
  std::vector<const SeriesRow*> series;
};

bool off_the_nodes(std::string_view kind) { return kind != "node"; }
bool is_storage(std::string_view kind) { return traits_of(kind).stores_water != nullptr; }

struct HistoryPlot {
  std::string_view quantity;
  std::string_view title, caption;
  bool (*takes)(std::string_view kind) = nullptr;  ///< null for every kind that no earlier plot takes
};

/// In the report's order. A quantity that is not here follows, under its own name.
constexpr std::array<HistoryPlot, 12> history_plots{{
    {"head", "Head", "Head at gauges", off_the_nodes},
    {"head", "Head", "Head at nodes"},
    {"flow", "Flow", "Flow through pumps, valves and devices"},
    {"flow_from", "Flow", "Flow in pipes"},
    {"flow_to", "Flow", "Flow in pipes"},
    {"speed", "Speed", "Speed of rotation"},
    {"opening", "Opening", "Opening of valves, where 1 is fully open"},
    {"level", "Level", "Water level in tanks and wet wells", is_storage},
    {"air_volume", "Air volume", "Volume of air in vessels", is_storage},
    {"air_volume", "Air volume", "Volume of air let into the pipe"},
    {"cavity_volume", "Cavity volume", "Volume of the cavities at nodes where the column parts"},
    {"spill", "Spill", "Spill from tanks and wet wells"},
}};

double swing(const SeriesRow* series) { return series->max - series->min; }

/// A pressure follows from the head, a torque from the speed, and a vessel's level and a mass of air from the air's
/// volume.
bool is_secondary(const SeriesRow& series, const RunResult& run) {
  const auto its_air_volume = [&](const SeriesRow& other) {
    return other.quantity == "air_volume" && other.kind == series.kind && other.id == series.id;
  };
  return series.quantity == "pressure" || series.quantity == "torque" || series.quantity == "air_mass" ||
         (series.quantity == "level" && std::ranges::any_of(run.series, its_air_volume));
}

std::vector<Topic> topics_of(const RunResult& run) {
  std::vector<Topic> topics;
  const auto topic = [&](std::string_view title, std::string_view caption) -> Topic& {
    const auto found = std::ranges::find(topics, caption, &Topic::caption);
    return found != topics.end() ? *found : topics.emplace_back(Topic{std::string(title), std::string(caption)});
  };
  for (const HistoryPlot& plot : history_plots) topic(plot.title, plot.caption);
  for (const SeriesRow& series : run.series) {
    if (!moves(series) || is_secondary(series, run)) continue;
    const auto plot = std::ranges::find_if(history_plots, [&](const HistoryPlot& one) {
      return one.quantity == series.quantity && (one.takes == nullptr || one.takes(series.kind));
    });
    const std::string own = capitalised(in_words(series.quantity));
    (plot != history_plots.end() ? topic(plot->title, plot->caption) : topic(own, own)).series.push_back(&series);
  }
  std::erase_if(topics, [](const Topic& one) { return one.series.empty(); });
  return topics;
}

/// The series with the largest ranges. If there are too many, one that resembles a series already chosen is skipped.
std::vector<const SeriesRow*> most_distinct(std::vector<const SeriesRow*> all) {
  std::ranges::stable_sort(all, std::greater(), swing);
  if (all.size() <= distinct_pens) return all;
  std::vector<const SeriesRow*> chosen;
  for (const SeriesRow* series : all) {
    const auto alike = [&](const SeriesRow* other) {
      return std::abs(other->max - series->max) + std::abs(other->min - series->min) < 0.05 * swing(other);
    };
    if (chosen.size() < distinct_pens && std::ranges::none_of(chosen, alike)) chosen.push_back(series);
  }
  return chosen;
}

std::string name_of(const SeriesRow& series) {
  const std::string_view end = series.quantity == "flow_from" ? ", at its start"
                               : series.quantity == "flow_to" ? ", at its end"
                                                              : "";
  return named_plainly(series.kind, clipped(series.id)).append(end);
}

Chart chart_of(const Page& page, const RunResult& run, const Topic& topic, double width) {
  const std::vector<const SeriesRow*> shown = most_distinct(topic.series);
  const Unit unit = page.unit(shown.front()->unit);
  Chart chart{.x = {"Time", "s"}, .y = {topic.title, unit.symbol}, .width = width, .height = 105};
  for (std::size_t i = 0; i < shown.size(); ++i) {
    Chart::Line& line =
        chart.lines.emplace_back(Chart::Line{name_of(*shown[i]), nth_pen(i), history_of(run, *shown[i])});
    line.pen.width = 1.2;
    if (shown.size() == 1) line.pen.symbol = Symbol::absent;
    for (PlotPoint& point : line.points) point.y = in_unit(point.y, unit);
  }
  return chart;
}

std::string caption_of(const Topic& topic) {
  return topic.caption + "." +
         cut_short(most_distinct(topic.series).size(), topic.series.size(), "that move most and differ");
}

/// Two to a figure, side by side.
void add_topics(Page& page, const RunResult& run, const std::vector<Topic>& topics, const Html& remark) {
  for (std::size_t i = 0; i < topics.size() && run.history.rows() > 1; i += 2) {
    const auto half = [&](std::size_t which) { return draw(chart_of(page, run, topics[which], full_width / 2)); };
    if (i + 1 == topics.size())
      return page.figure(draw(chart_of(page, run, topics[i], full_width)), caption_of(topics[i]) + remark);
    page.figure(element("div", {{"class", "pair"}}, half(i) + half(i + 1)),
                "Left: " + caption_of(topics[i]) + " Right: " + caption_of(topics[i + 1]) + remark);
  }
}

}  // namespace

bool moves(const SeriesRow& series) {
  const double finest = series.unit == "m" ? 1e-3 : series.unit == "m3/s" || series.unit == "m3" ? 1e-6 : 1e-4;
  return swing(&series) > finest + 1e-5 * std::max(std::abs(series.max), std::abs(series.min));
}

std::vector<PlotPoint> history_of(const RunResult& run, const SeriesRow& series) {
  const std::vector<double> values = run.history.column(&series - run.series.data());
  std::vector<PlotPoint> points;
  for (std::size_t i = 0; i < values.size(); ++i) points.push_back({run.time[i], values[i]});
  const auto node = std::ranges::find(run.nodes, series.id, &NodeRow::id);
  if (series.kind != "node" || series.quantity != "head" || node == run.nodes.end()) return points;
  for (const PlotPoint peak :
       {PlotPoint{node->time_of_max, node->head_max}, PlotPoint{node->time_of_min, node->head_min}})
    points.insert(std::ranges::upper_bound(points, peak.x, {}, &PlotPoint::x), peak);
  return points;
}

void add_histories(Page& page, const RunResult& run) { add_topics(page, run, topics_of(run), {}); }

void add_storage_histories(Page& page, const LoadCase& load_case) {
  std::vector<Topic> topics = topics_of(load_case.run());
  std::erase_if(topics, [](const Topic& topic) {
    const SeriesRow& first = *topic.series.front();
    return !is_storage(first.kind) || (first.quantity != "level" && first.quantity != "air_volume");
  });
  add_topics(
      page, load_case.run(), topics,
      page.design_cases().size() > 1 ? " This is " + page.title_of(load_case) + ", which draws on them most." : Html());
}

}  // namespace surge::report
