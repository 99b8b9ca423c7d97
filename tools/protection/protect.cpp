#include "tools/protection/protect.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/case/comparison.hpp"
#include "tools/case/words.hpp"
#include "tools/checks/inputs.hpp"
#include "tools/protection/design.hpp"
#include "tools/protection/durations.hpp"
#include "tools/results/governing.hpp"
#include "tools/results/wording.hpp"
#include "tools/studies/jobs.hpp"

namespace surge {
namespace {

/// The share of the progress bar that the search fills.
constexpr double search_ends = 0.9;

std::string name_of(const Scheme& scheme) {
  constexpr std::array<std::string_view, measure_names.size()> nouns{"air vessel", "flywheel", "one-way tank",
                                                                     "air valve", "relief valve"};
  std::vector<std::string> parts;
  for (std::size_t i = 0; i < nouns.size(); ++i) {
    std::size_t count = 0;
    for (const Device& device : scheme.devices) {
      if (device.measure == static_cast<Measure>(i))
        count += device.measure == Measure::flywheel ? device.site.rotors.size() : 1;
    }
    if (count > 0) parts.push_back(count == 1 ? std::string(nouns.at(i)) : fmt::format("{} {}s", count, nouns.at(i)));
  }
  const std::vector<std::string_view> words(parts.begin(), parts.end());
  return words.empty() ? "no further protection" : listed(words, "and");
}

bool has_vessel(const Scenario& scenario) {
  return std::ranges::any_of(working_items(scenario),
                             [](const Item* item) { return item->model->kind == "air_vessel"; });
}

class Study {
 public:
  /// `document` gives no duration. `timed` is the case as it was given, if that has one, and otherwise null.
  Study(const Document& document, const Document* timed, const RunOptions& options)
      : document_(document),
        timed_(timed),
        options_(options),
        scenarios_(build_scenarios(document, design_scenarios(document), Purpose::transient)),
        sites_(scenarios_),
        catalogue_(scenarios_, sites_),
        trials_(document, catalogue_, options.execution()),
        case_has_vessel_(std::ranges::any_of(scenarios_, has_vessel)),
        say_{scenarios_.front().units} {}

  Protection carry_out(std::span<const Measure> measures) {
    trials_.show_progress(0, 0.05);
    const std::vector<Outcome> unprotected = trials_.rank_scenarios({});
    if (std::ranges::all_of(unprotected, [](const Outcome& one) { return one.margin == infinity; })) {
      throw InputError({}, "no check can be made, so every scheme would pass",
                       "give the case some [limits], or its pipes a rating");
    }
    // Scenarios that pass one by one may still fail by their fatigue together.
    const Outcome worst = unprotected.front().passed ? trials_.of({}) : unprotected.front();
    if (worst.passed) return offer({{{}, name_of({})}});
    const auto hopeless =
        std::ranges::find_if(unprotected, [](const Outcome& one) { return fails_in_steady_state(one.check); });
    if (hopeless != unprotected.end()) {
      return miss(
          {},
          fmt::format(
              "In scenario {} the {} check {}. No protection can mend that: change the limit, the pipe or the duty.",
              hopeless->scenario, hopeless->check.rule, hopeless->check.reason));
    }
    Designer designer(sites_, catalogue_, trials_, worst);
    const std::vector<Approach> approaches = approaches_with(measures);
    for (std::size_t i = 0; i < approaches.size(); ++i) {
      const double part = (search_ends - 0.05) / static_cast<double>(approaches.size());
      trials_.show_progress(0.05 + part * static_cast<double>(i), 0.05 + part * static_cast<double>(i + 1));
      if (const std::optional<Scheme> scheme = designer.design(approaches[i])) add(*scheme);
    }
    if (!found_.empty()) return offer(found_);
    return miss(designer.nearest_miss(), "");
  }

 private:
  struct Found {
    Scheme scheme;
    std::string name;
  };

  /// Offers the scheme with a safety margin. If that margin is costly, the least scheme is offered too, so that the
  /// engineer can choose. It is costly if it adds 5 % to a scheme of vessels alone, or 90 % to any other.
  void add(const Scheme& scheme) {
    const std::string name = name_of(scheme);
    if (std::ranges::count(found_, name, &Found::name) > 0) return;
    const Scheme least = with_volumes(scheme, trials_.of(scheme));
    const std::optional<Scheme> safer = with_margin(scheme, case_has_vessel_, trials_, catalogue_);
    if (safer) found_.push_back({*safer, name});
    const auto stored = [&](const Scheme& one) {
      return catalogue_.score(one) - static_cast<double>(one.devices.size());
    };
    const bool only_vessels =
        std::ranges::count(scheme.devices, Measure::vessel, &Device::measure) == std::ssize(scheme.devices);
    if (!safer) {
      found_.push_back({least, name});
    } else if (stored(*safer) > (only_vessels ? 1.05 : 1.9) * stored(least)) {
      found_.push_back({least, name + ", with no margin"});
    }
  }

  ProtectionOption run_in_full(const Found& found, const Execution& execution) const {
    ProtectionOption option{.name = found.name,
                            .devices = catalogue_.proposals(found.scheme),
                            .cost = catalogue_.cost(found.scheme),
                            .score = catalogue_.score(found.scheme)};
    const auto with_scheme = [&](const Document& base) {
      return keeping_comparisons(base, with_proposals(base, option.devices));
    };
    option.document = with_scheme(document_);
    RunOptions options = options_;
    options.threads = execution.threads;
    options.progress = execution.progress;
    run_option(option, part_of(options, 0, 0.5));
    if (option.passed && timed_ != nullptr) restore_durations(option, with_scheme(*timed_), part_of(options, 0.5, 1));
    return option;
  }

  Protection offer(const std::vector<Found>& found) {
    Protection protection{std::vector<ProtectionOption>(found.size())};
    std::vector<ProtectionOption>& options = protection.options;
    std::vector<std::vector<Sensitivity>> tried;
    for (const Found& one : found) tried.push_back(sensitivities(one.scheme, case_has_vessel_, trials_, catalogue_));
    run_jobs(found.size(), part_of(options_.execution(), search_ends, 1), [&](std::size_t i, const Execution& own) {
      options[i] = run_in_full(found[i], own);
      options[i].sensitivities = std::move(tried[i]);
    });
    std::ranges::stable_sort(options, {}, [](const ProtectionOption& one) {
      return std::tuple(!one.passed, !one.has_margin(), std::isnan(one.cost) ? infinity : one.cost, one.score);
    });
    options.erase(std::find_if(options.begin() + 1, options.end(), [](const auto& one) { return !one.passed; }),
                  options.end());
    if (!protection.passed()) protection.obstacle = obstacle_of(options.front());
    return protection;
  }

  Protection miss(const Scheme& scheme, std::string obstacle) {
    const Execution execution = part_of(options_.execution(), search_ends, 1);
    ProtectionOption option = run_in_full({scheme, name_of(scheme)}, execution);
    // Its trials stopped when they failed, so only this run tells how large its vessels must be.
    Outcome all;
    for (const ScenarioResult& result : design_results(option.results.scenarios))
      combine(all, outcome_of(result, option.devices));
    if (!all.most_air.empty()) option = run_in_full({with_volumes(scheme, all), option.name}, execution);
    Protection protection{{std::move(option)}};
    if (!protection.passed())
      protection.obstacle = obstacle.empty() ? obstacle_of(protection.options.front()) : obstacle;
    return protection;
  }

  std::string obstacle_of(const ProtectionOption& option) const {
    const std::vector<ScenarioResult>& results = option.results.scenarios;
    if (all_passed(results)) {
      const auto design = design_results(results);
      return fmt::format("It has failed no check, but scenario {} had not settled by the run's limit.",
                         std::ranges::find_if(design, incomplete)->get().name);
    }
    const ScenarioResult& worst = governing_scenario(results);
    return fmt::format("In scenario {}, {}.", worst.name, say_.finding(*governing_check(worst.checks)));
  }

  const Document& document_;
  const Document* timed_;
  const RunOptions& options_;
  std::vector<Scenario> scenarios_;
  Sites sites_;
  Catalogue catalogue_;
  Trials trials_;
  bool case_has_vessel_;
  Wording say_;
  std::vector<Found> found_;
};

}  // namespace

bool ProtectionOption::has_margin() const {
  return std::ranges::all_of(sensitivities, [](const Sensitivity& one) { return one.outcome.passed; });
}

std::vector<Measure> parse_measures(std::string_view list) {
  std::vector<std::string_view> words(measure_names.begin(), measure_names.end());
  if (!list.empty()) words = split(list, ',');
  std::vector<Measure> measures;
  for (const std::string_view word : words) {
    const auto known = std::ranges::find(measure_names, trim(word));
    if (known == measure_names.end()) {
      throw InputError({}, fmt::format("{} is no kind of protection", in_quotes(word)),
                       did_you_mean(word, measure_names, "choose among " + listed(measure_names, "and")));
    }
    measures.push_back(static_cast<Measure>(known - measure_names.begin()));
  }
  return measures;
}

Protection protect(const Document& document, std::span<const Measure> measures, const RunOptions& options) {
  build_scenarios(document, scenario_names(document), Purpose::transient);  // so that an error is of the case as given
  Document open_ended = document;
  const bool had_duration = erase_durations(open_ended);
  Protection protection = Study(open_ended, had_duration ? &document : nullptr, options).carry_out(measures);
  if (had_duration)
    protection.notes.assume("settings.duration", "in the search, each run goes on until it has settled");
  return protection;
}

}  // namespace surge
