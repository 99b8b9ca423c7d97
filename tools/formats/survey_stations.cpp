#include "tools/formats/survey_stations.hpp"

#include <fmt/core.h>

#include <cmath>

#include "engine/core/us_units.hpp"
#include "tools/case/quantities.hpp"
#include "tools/case/stations.hpp"

namespace surge {
namespace {

/// A US survey foot is a foot too.
bool is_foot(double unit) { return std::abs(unit / foot - 1) < 1e-5; }

/// Throws QuantityError.
void add_unit(Value& value, const csv::Stationing& survey) {
  const std::optional<Station> station = read_station(value);
  if (!station || survey.unit == 0) return;
  const bool in_feet = is_foot(survey.unit);
  const std::string_view symbol = in_feet ? "ft" : "m";
  const double length = survey.length > 0 ? survey.length : in_feet ? 100 : 1000;
  const std::optional<Unit> own_unit = find_unit(station->unit, Dimension::length);
  const bool has_its_form = length < 100 ? station->digits <= 2 : station->digits == (length == 100 ? 2 : 3);
  const bool follows_survey = has_its_form && (station->unit.empty() || (own_unit && own_unit->symbol == symbol));
  if (!follows_survey && station->unit.empty() && (survey.length > 0 || in_feet)) {
    throw QuantityError{
        fmt::format("is not written as the stations of its pipe's survey are, which are {} {} long", length, symbol),
        "write it as the survey does, or as a length with its unit"};
  }
  const double unit = in_feet ? survey.unit : 1;
  const double metres = (station->count * length + station->remainder) * unit;
  if (survey.doubtful_from < infinity && (!follows_survey || metres > survey.doubtful_from)) {
    throw QuantityError{"may lie beyond a station equation of its pipe's alignment",
                        "write it as a length with its unit, counted on through the equation"};
  }
  if (!follows_survey) return;
  if (length < 100 || (in_feet && unit != foot)) {
    if (std::abs(station->remainder) >= length)
      throw QuantityError{fmt::format("has more than a station of {} {} after its +", length, symbol), "correct it"};
    value.data = metres;
  } else if (station->unit.empty()) {
    value.data = fmt::format("{} {}", *value.as<std::string>(), symbol);
  }
}

}  // namespace

void SurveyStations::add(const WrittenElement& pipe, const csv::Stationing& stationing) {
  surveys_[{std::string(pipe.scenario), pipe.address}] = stationing;
}

void SurveyStations::add_units(const WrittenElement& element, Diagnostics& diagnostics) const {
  Value *chainage = element.layers.own.find("chainage"), *range = element.layers.own.find("chainage_range");
  if (chainage == nullptr && range == nullptr) return;
  std::string pipe = element.address;
  if (const Value* id = element.layers.find("pipe")) pipe = address_of("pipe", unquoted(*id));
  auto survey = surveys_.find({std::string(element.scenario), pipe});
  if (survey == surveys_.end()) survey = surveys_.find({"", pipe});
  if (survey == surveys_.end()) return;
  const auto add_unit_or_report = [&](std::string_view key, Value& value) {
    try {
      add_unit(value, survey->second);
    } catch (const QuantityError& objection) {
      diagnostics.add(value.where,
                      fmt::format("{}.{}: {} {}", element.address, key, as_written(value), objection.message),
                      objection.remedy);
    }
  };
  if (chainage != nullptr) add_unit_or_report("chainage", *chainage);
  if (range == nullptr || range->as<Array>() == nullptr) return;
  for (Value& end : *range->as<Array>()) add_unit_or_report("chainage_range", end);
}

}  // namespace surge
