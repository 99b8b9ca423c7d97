#include "tools/comparing/calibrate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "tools/case/overrides.hpp"
#include "tools/case/words.hpp"
#include "tools/comparing/fit_errors.hpp"
#include "tools/comparing/references.hpp"
#include "tools/comparing/scan.hpp"
#include "tools/results/governing.hpp"
#include "tools/results/wording.hpp"
#include "tools/studies/jobs.hpp"
#include "tools/studies/study_point.hpp"

namespace surge {
namespace comparing {
namespace {

constexpr std::size_t most_parameters = 10, pilot_runs = 6;
/// As shares of a range.
constexpr double at_the_end = 0.01, unsettled_error = 0.15, noticeable_error = 0.03;
/// A fit is poor if, apart from noise, it leaves more than this share of the readings' standard deviation.
constexpr double poor_share = 0.25;

std::vector<Parameter> parameters_of(const std::vector<std::string>& ranges, const Document& document) {
  if (ranges.empty() || ranges.size() > most_parameters) {
    throw InputError({}, fmt::format("calibrate takes 1 to {} ranges, and has {}", most_parameters, ranges.size()),
                     "vary the few values that are least well known, each as ADDRESS=LOW:HIGH");
  }
  std::vector<Parameter> parameters;
  for (const std::string& range : ranges) {
    Parameter next(range, document);
    const std::string& address = next.variable().address;
    if (std::ranges::any_of(parameters, [&](const Parameter& other) { return other.variable().address == address; }))
      throw InputError({}, fmt::format("{} is varied twice", address), "give it one range");
    parameters.push_back(std::move(next));
  }
  return parameters;
}

/// A record is of one event. Scenarios that only inherit it would each pull the values their own way.
void refuse_shared_records(const Document& document, const std::vector<Logger>& loggers, const Reference& reference) {
  const auto inherits = [&](const Logger& logger) {
    const std::string gauge = address_of("gauge", logger.channels.front().gauge);
    const std::string own = fmt::format("scenario.{}.{}.measured", as_key(logger.scenario), gauge);
    return !reference.file.empty() || find_address(document, own) == nullptr;
  };
  for (const Logger& logger : loggers) {
    for (const Logger& other : loggers) {
      if (other.scenario == logger.scenario || other.file != logger.file || !inherits(logger) || !inherits(other))
        continue;
      throw InputError(
          {},
          fmt::format("{} would be fitted to both scenario {} and {}", logger.file, logger.scenario, other.scenario),
          "choose the one that was logged with --scenario, or give `measured` in that scenario alone");
    }
  }
}

/// The names of the unknowns that the record cannot tell this one from.
std::vector<std::string> confounded_with(std::size_t i, const Misfit& misfit, const FitErrors& errors) {
  std::vector<std::string> names;
  for (std::size_t j = 0; j < errors.errors.size(); ++j) {
    if (j == i || std::abs(errors.correlations[i][j]) < 0.9 || errors.errors[i] < noticeable_error) continue;
    const bool is_shift = j >= misfit.parameters().size();
    if (!is_shift && errors.errors[j] < noticeable_error) continue;
    names.push_back(is_shift ? "the shift in time" : misfit.parameters()[j].variable().address);
  }
  return names;
}

/// Says why a value cannot be relied on: in a few words for the table, and in full as a warning.
std::string doubt_about(std::size_t i, const Misfit& misfit, const std::vector<Fit>& fits, const FitErrors& errors,
                        Notes& notes) {
  const Parameter& parameter = misfit.parameters()[i];
  const double share = fits.front().estimate.shares[i];
  const auto doubt = [&](const std::string& words, std::string_view advice) {
    notes.warn(parameter.variable().address, fmt::format("{}; {}", words, advice));
    return words;
  };
  if (const std::vector<std::string> others = confounded_with(i, misfit, errors); !others.empty())
    return doubt("the record cannot tell it from " + joined(others, " and "), "fix one of them from other data");
  if (errors.errors[i] > unsettled_error) return doubt("the record says little about it", "take it from other data");
  if (share < at_the_end || share > 1 - at_the_end) {
    return doubt(fmt::format("it lies at the {} end of its range", share < 0.5 ? "low" : "high"),
                 "widen the range, or look for another fault in the case");
  }
  for (std::size_t k = 1; k < fits.size(); ++k) {
    const double other = fits[k].estimate.shares[i];
    if (std::abs(other - share) < std::max(0.1, 3 * errors.errors[i])) continue;
    return doubt(parameter.variable().text_of(rounded(parameter.number_at(other), 3)) + " fits about as well",
                 "narrow the range from other data");
  }
  return "";
}

/// To the place of the error's second figure.
double rounded_by_error(double number, double error, const Interval& span) {
  const double figures = std::floor(std::log10(std::max(std::abs(number), error))) - std::floor(std::log10(error)) + 2;
  return std::clamp(rounded(number, static_cast<int>(std::clamp(figures, 3.0, 8.0))), span.low, span.high);
}

void warn_if_poor(const Misfit& misfit, const Fit& fit, const FitErrors& errors, Notes& notes) {
  const double unexplained = std::sqrt(std::max(0.0, square(fit.rms) - square(errors.noise)));
  if (unexplained < poor_share * misfit.spread()) return;
  notes.warn("", {"the fit is poor: {:.2g} rms is left that is not noise, which is {:.0f} % of the record's own "
                  "variation. Something else in the case differs from the system, and the values may be making up for "
                  "it. If the record dies down sooner, try settings.friction = \"unsteady\", or a plastic pipe's creep",
                  Figure{unexplained, "m"}, 100 * unexplained / misfit.spread()});
}

}  // namespace
}  // namespace comparing

Results calibrate(const Document& document, const std::vector<std::string>& ranges, const Reference& reference,
                  const RunOptions& options) {
  using namespace comparing;
  if (kind_of(reference) != ReferenceKind::logger) {
    throw InputError({}, fmt::format("{} is not a logger's file, which calibrate needs", reference.file.string()),
                     "`surgeline compare` sets a case beside WHAMO's output or other results");
  }
  const std::vector<Parameter> parameters = parameters_of(ranges, document);
  const std::vector<std::vector<double>> pilots = spread_points(pilot_runs, parameters.size());
  // The case need not have a value of its own for what is varied.
  Document fitted = document;
  first_valid(pilots.size(), [&](std::size_t tried) {
    for (std::size_t i = 0; i < parameters.size(); ++i)
      parameters[i].set(fitted, parameters[i].number_at(pilots[tried][i]));
    return fitted;
  });
  RunOptions noted = part_of(options, 0.95, 1);
  std::vector<Logger> loggers = read_loggers(fitted, reference, noted.notes);
  refuse_shared_records(document, loggers, reference);

  const Execution execution = options.execution();
  const Misfit misfit(fitted, parameters, loggers, pilots, part_of(execution, 0, 0.05), noted.notes);
  const std::vector<Fit> fits = best_fits(misfit, part_of(execution, 0.05, 0.85), noted.notes);
  const Fit& fit = fits.front();
  const FitErrors errors = errors_of(misfit, fit, part_of(execution, 0.85, 0.85));
  warn_if_poor(misfit, fit, errors, noted.notes);

  std::vector<FittedValue> values;
  std::vector<double> numbers;
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const Variable& variable = parameters[i].variable();
    const double error = rounded(errors.errors[i] * parameters[i].slope_at(fit.estimate.shares[i]), 2);
    const double number = rounded_by_error(parameters[i].number_at(fit.estimate.shares[i]), error, variable.span);
    parameters[i].set(fitted, numbers.emplace_back(number));
    values.push_back({variable.address, variable.stored_unit(), variable.to_si(number), error * variable.unit.factor,
                      variable.text_of(number), variable.text_of(error),
                      fmt::format("{} to {}", variable.span.low, variable.text_of(variable.span.high)),
                      doubt_about(i, misfit, fits, errors, noted.notes)});
  }
  for (std::size_t i = 0; i < loggers.size(); ++i) {
    loggers[i].shift = fit.estimate.shifts[i];
    loggers[i].until = misfit.end_of(i);
  }
  Results results = compare_with_loggers(fitted, loggers, noted);
  for (ScenarioResult& scenario : results.scenarios) {
    if (!column_parted(scenario.run)) continue;
    scenario.run.notes.warn("",
                            "the column parts in this test, and what follows a collapse is uncertain, so the values "
                            "may be further out than their errors say. A shorter duration leaves that part out");
  }
  Agreement agreement = *results.agreement;
  agreement.fitted = std::move(values);
  for (std::size_t i = 0; i < parameters.size(); ++i) {
    const std::string setting = parameters[i].setting_in(fitted, numbers[i]);
    if (std::ranges::count(agreement.settings, setting) == 0) agreement.settings.push_back(setting);
  }
  attach(std::move(agreement), results);
  return results;
}

}  // namespace surge
