#include <algorithm>

#include "tools/case/words.hpp"
#include "tools/report/groups.hpp"
#include "tools/report/histories.hpp"
#include "tools/report/load_case_words.hpp"
#include "tools/report/rules.hpp"
#include "tools/report/sections.hpp"
#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

constexpr std::size_t most_marks = 7;

/// Empty for an event that is not worth a mark.
std::string_view mark_for(const Event& event) {
  switch (event.type) {
    case EventType::trip: return "trip";
    case EventType::start: return "start";
    case EventType::stop: return "stop";
    case EventType::open: return traits_of(event.kind).rotates ? "check valve opens" : "opens";
    case EventType::shut: return traits_of(event.kind).rotates ? "check valve shuts" : "shuts";
    case EventType::reverse_flow: return "flow reverses";
    case EventType::burst: return "bursts";
    case EventType::air_in: return "air enters";
    case EventType::empty: return "empty";
    case EventType::spill: return "spills";
    case EventType::feed: return "feeds";
    case EventType::separation: return "column parts";
    case EventType::collapse: return "cavity closes";
    case EventType::trigger: return "fires";
    default: return "";
  }
}

/// The start of each valve's closure, and the first event of each sort with those that come with it. Each trip, start
/// and stop is a sort of its own.
std::vector<Chart::Pin> marks_in(const LoadCase& load_case) {
  std::vector<Chart::Pin> marks;
  for (const Item* item : load_case.items) {
    const auto closing = timed_closing(*item);
    if (closing && closing->duration > 0.02 * load_case.run().duration && closing->start < load_case.run().duration)
      marks.push_back({{closing->start, unknown}, "", item->id, ": begins to close"});
  }
  Groups<std::pair<EventSort, double>, std::string> events;
  std::vector<std::string_view> words;
  for (const Event& event : load_case.run().events) {
    const bool ordered =
        event.type == EventType::trip || event.type == EventType::start || event.type == EventType::stop;
    const auto is_earlier = [&](const auto& group) {
      return group.key.first == sort_of(event) && group.key.second < event.time;
    };
    if (mark_for(event).empty() || (!ordered && std::ranges::any_of(events, is_earlier))) continue;
    events.add({sort_of(event), event.time}, event.id);
    if (events.size() > words.size()) words.push_back(mark_for(event));
    if (events.size() > most_marks) break;
  }
  for (const auto& [key, ids] : events) {
    marks.push_back({{key.second, unknown},
                     "",
                     ids.size() > 3 ? ids.front() + "…" : joined(ids),
                     ": " + std::string(words.front())});
    words.erase(words.begin());
  }
  marks.resize(std::min(marks.size(), most_marks));
  return marks;
}

/// A recorded head, and the elevation that makes it a pressure.
struct PressureRecord {
  const SeriesRow* head;
  double elevation;

  double highest() const { return head->max - elevation; }
  double lowest() const { return head->min - elevation; }
  double swing() const { return head->max - head->min; }
};

std::vector<PressureRecord> pressure_records(const LoadCase& load_case) {
  const RunResult& run = load_case.run();
  std::vector<PressureRecord> records;
  for (const SeriesRow& series : run.series) {
    if (series.quantity != "head" || !moves(series)) continue;
    double elevation = unknown;
    if (series.kind == "node") {
      const auto node = std::ranges::find(run.nodes, series.id, &NodeRow::id);
      if (node != run.nodes.end()) elevation = node->elevation;
    } else if (const SeriesRow* pressure = load_case.series(series.kind, series.id, "pressure")) {
      elevation = series.max - pressure->max / run.fluid.unit_weight();
    }
    if (!std::isnan(elevation)) records.push_back({&series, elevation});
  }
  return records;
}

/// Of the places where the pressure moves much: those of the greatest swing, the highest and the lowest pressure.
std::vector<PressureRecord> key_records(const LoadCase& load_case) {
  std::vector<PressureRecord> all = pressure_records(load_case), chosen;
  if (all.empty()) return chosen;
  const PressureRecord widest = std::ranges::max(all, {}, &PressureRecord::swing);
  std::erase_if(all, [&](const PressureRecord& one) { return one.swing() < 0.1 * widest.swing(); });
  for (const PressureRecord& record : {std::ranges::max(all, {}, &PressureRecord::highest),
                                       std::ranges::min(all, {}, &PressureRecord::lowest), widest}) {
    const auto is_alike = [&](const PressureRecord& other) {
      return std::abs(other.highest() - record.highest()) + std::abs(other.lowest() - record.lowest()) <=
             0.1 * other.swing();
    };
    if (std::ranges::none_of(chosen, is_alike)) chosen.push_back(record);
  }
  return chosen;
}

std::vector<PlotPoint> pressure_history(const Page& page, const RunResult& run, const PressureRecord& record) {
  std::vector<PlotPoint> points = history_of(run, *record.head);
  for (PlotPoint& point : points)
    point.y = in_unit((point.y - record.elevation) * run.fluid.unit_weight(), page.unit("Pa"));
  return points;
}

/// A comparison in which the same things happen; null if there is none.
const LoadCase* counterpart_of(const Page& page, const LoadCase& load_case) {
  const std::string actions = actions_in(page, load_case).markup();
  for (const LoadCase& other : page.load_cases) {
    if (other.result->comparison && !actions.empty() && actions_in(page, other).markup() == actions) return &other;
  }
  return nullptr;
}

void add_counterpart(const Page& page, const LoadCase& other, const SeriesRow& place, Chart& chart) {
  for (const PressureRecord& record : pressure_records(other)) {
    if (record.head->kind != place.kind || record.head->id != place.id || other.run().history.rows() < 2) continue;
    const double end = chart.lines.front().points.back().x;
    std::vector<PlotPoint> points = pressure_history(page, other.run(), record);
    std::erase_if(points, [&](PlotPoint point) { return point.x > end; });
    chart.lines.push_back({chart.lines.front().name + " in " + clipped(other.result->name), {colour::rule, 1}, points});
  }
}

Chart pressure_chart(const Page& page, const LoadCase& load_case, const std::vector<PressureRecord>& records) {
  Chart chart{.x = {"Time", "s"}, .y = {"Gauge pressure", page.unit("Pa").symbol}, .height = 135};
  for (const PressureRecord& record : records) {
    Pen pen = nth_pen(chart.lines.size());
    if (records.size() == 1) pen.symbol = Symbol::absent;
    chart.lines.push_back({named_plainly(record.head->kind, clipped(record.head->id)), pen,
                           pressure_history(page, load_case.run(), record)});
  }
  chart.pins = marks_in(load_case);
  for (Chart::Pin& pin : chart.pins) {
    pin.at.y = value_at(chart.lines.front().points, pin.at.x);
    pin.remark += ", " + short_number(pin.at.x, load_case.run().duration < 30 ? 2 : 1) + " s";
  }
  if (const LoadCase* other = counterpart_of(page, load_case))
    add_counterpart(page, *other, *records.front().head, chart);
  return chart;
}

/// Says so if an extreme of the run lies well beyond the histories that are drawn.
Html unrecorded_extremes(const Page& page, const RunResult& run, const std::vector<PressureRecord>& records) {
  if (run.envelope.empty()) return {};
  Extent drawn;
  for (const PressureRecord& record : records)
    drawn.include(record.highest() * run.fluid.unit_weight()), drawn.include(record.lowest() * run.fluid.unit_weight());
  const EnvelopeRow &high = *highest_pressure_row(run), &low = *lowest_pressure_row(run);
  Html text;
  if (high.pressure_max > drawn.high + 0.05 * drawn.span())
    text += " The run's highest pressure is elsewhere, in " + place_of(high, run, page) + ".";
  if (low.pressure_min < drawn.low - 0.05 * drawn.span())
    text += " The run's lowest pressure is elsewhere, in " + place_of(low, run, page) + ".";
  return text;
}

/// The load cases that govern, each with the reasons.
Groups<const LoadCase*, std::string> key_cases(const Page& page) {
  Groups<const LoadCase*, std::string> cases;
  const ScenarioResult& governing = governing_scenario(page.results.scenarios);
  cases.add(page.highest_case(), "the highest pressure");
  cases.add(page.lowest_case(), "the lowest pressure");
  if (governing_check(governing.checks) != nullptr)
    cases.add(&page.load_case(governing), governing.passed ? "the closest check" : "the worst check");
  return cases;
}

/// The vessels and tanks, in the load case that brings one nearest to its limit.
void add_storage_history(Page& page) {
  const LoadCase* worst = nullptr;
  double least = infinity;
  for (const LoadCase* one : page.design_cases()) {
    for (const Check& check : one->result->checks) {
      if (traits_of(check.kind).stores_water == nullptr || !(relative_margin(check) < least)) continue;
      worst = one;
      least = relative_margin(check);
    }
  }
  if (worst != nullptr) add_storage_histories(page, *worst);
}

}  // namespace

void add_key_histories(Page& page) {
  if (page.highest_case() == nullptr) return;
  bool begun = false;
  for (const auto& [one, reasons] : key_cases(page)) {
    const std::vector<PressureRecord> records = key_records(*one);
    if (records.empty() || one->run().history.rows() < 2) continue;
    if (!std::exchange(begun, true)) page.section("Key histories");
    const Html subject = page.design_cases().size() == 1
                             ? Html("Pressure against time")
                             : "Pressure in " + page.title_of(*one) + ", which has " + listed(reasons, "and");
    page.figure(draw(pressure_chart(page, *one, records)),
                subject + ". The first events are marked." + unrecorded_extremes(page, one->run(), records));
  }
  if (begun) add_storage_history(page);
}

}  // namespace surge::report
