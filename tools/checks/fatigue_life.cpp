#include "tools/checks/fatigue_life.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

#include "tools/case/words.hpp"
#include "tools/checks/inputs.hpp"
#include "tools/results/envelope_rows.hpp"
#include "tools/results/governing.hpp"

namespace surge {
namespace {

constexpr std::string_view life_rule = "fatigue_life";

Check& life_check(ScenarioResult& result) { return *std::ranges::find(result.checks, life_rule, &Check::rule); }

/// The damage that one scenario does in a year. Each scenario has its own grid, so it is looked up by chainage.
class YearlyDamage {
 public:
  explicit YearlyDamage(const ScenarioResult& result) : result_(&result) {
    for (const EnvelopeRow& row : result.run.envelope) {
      if (std::isnan(row.fatigue_damage)) continue;
      std::span<const EnvelopeRow>& rows = pipes_[result.run.links[row.link].id];
      rows = {rows.empty() ? &row : rows.data(), &row + 1};
    }
  }

  const ScenarioResult& result() const { return *result_; }

  /// `unknown` if that pipe was not counted.
  double at(std::string_view pipe, double chainage) const {
    const auto found = pipes_.find(pipe);
    if (found == pipes_.end()) return unknown;
    return days_in_year * result_->events_per_day *
           between_rows(found->second, chainage).value(&EnvelopeRow::fatigue_damage);
  }

 private:
  const ScenarioResult* result_;
  std::unordered_map<std::string_view, std::span<const EnvelopeRow>> pipes_;
};

/// The life under some scenarios together.
class FatigueLife {
 public:
  explicit FatigueLife(std::span<const ScenarioResult> results) {
    const auto is_counted = [](const EnvelopeRow& row) { return !std::isnan(row.fatigue_damage); };
    for (const ScenarioResult& result : results) {
      if (result.comparison && results.size() > 1) continue;
      if (std::ranges::any_of(result.run.envelope, is_counted)) scenarios_.emplace_back(result);
    }
    for (const YearlyDamage& scenario : scenarios_) {
      const RunResult& run = scenario.result().run;
      for (const EnvelopeRow& row : run.envelope) {
        const double life = years_at(run.links[row.link].id, row.chainage);
        if (std::isnan(life) || life >= least_) continue;
        least_ = life, pipe_ = run.links[row.link].id, chainage_ = row.chainage;
      }
    }
  }

  bool is_known() const { return !scenarios_.empty(); }

  /// Holds the least life against the limit that the result's check has.
  void judge(ScenarioResult& result) const {
    Check& check = life_check(result);
    check.kind = "pipe";
    check.id = pipe_;
    check.chainage = chainage_;
    check.value = least_;
    check.margin = least_ - check.limit;
    check.status = check.margin < 0 ? CheckStatus::fail : CheckStatus::pass;
    check.reason.clear();
    for (std::size_t i = 0; i < result.verdicts.size(); ++i) {
      const EnvelopeRow& row = result.run.envelope[i];
      result.verdicts[i].fatigue_life = years_at(result.run.links[row.link].id, row.chainage);
      result.verdicts[i].fails |= result.verdicts[i].fatigue_life < check.limit;
    }
    result.passed &= check.status == CheckStatus::pass;
  }

  std::string shares() const {
    std::string text;
    for (const YearlyDamage& scenario : scenarios_) {
      const double share = std::fmax(0, scenario.at(pipe_, chainage_) * least_);
      text += fmt::format("{}{} ({:g} a day, {:.0f} %)", text.empty() ? "" : ", ", scenario.result().name,
                          scenario.result().events_per_day, 100 * share);
    }
    return "the fatigue life is under these scenarios alone, with these shares of the damage at its worst place: " +
           text;
  }

 private:
  double years_at(std::string_view pipe, double chainage) const {
    double sum = unknown;
    for (const YearlyDamage& scenario : scenarios_) {
      if (const double damage = scenario.at(pipe, chainage); !std::isnan(damage)) sum = std::fmax(sum, 0) + damage;
    }
    return 1 / sum;
  }

  std::vector<YearlyDamage> scenarios_;
  double least_ = unknown, chainage_ = unknown;
  std::string_view pipe_;
};

std::string lacking_for_life(const WallProperties& wall) {
  std::vector<std::string_view> lacking;
  if (std::isnan(wall.thickness)) lacking.emplace_back("thickness");
  if (wall.fatigue_curve.empty()) lacking.emplace_back("a fatigue_curve, which the program has for PVC alone");
  return listed(lacking, "and");
}

/// Returns the reason, if no pipe can be checked.
std::string explain_life_of_pipes(const Scenario& scenario, Notes& notes) {
  const std::vector<Pipe>& pipes = scenario.network.pipes;
  const std::vector<const Fields*> fields = pipe_fields(scenario);
  const bool any =
      std::ranges::any_of(pipes, [](const Pipe& pipe) { return !pipe.closed && pipe.wall.has_fatigue_life(); });
  std::string reason;
  for (std::size_t i = 0; i < pipes.size(); ++i) {
    if (pipes[i].closed) continue;
    const std::string address = address_of("pipe", pipes[i].id), lacking = lacking_for_life(pipes[i].wall);
    if (lacking.empty()) {
      notes.assume(address, fields[i]->has("fatigue_curve")
                                ? "beyond its rows the fatigue_curve goes straight on, with no endurance limit"
                                : "no fatigue_curve, so Bowman's equation for PVC, which is cautious");
      continue;
    }
    notes.warn(address,
               fmt::format("{}, for lack of {}",
                           any ? "left out of the fatigue_life check" : "the fatigue_life check is not made", lacking));
    if (!any && reason.empty()) reason = fmt::format("{} lacks {}", address, lacking);
  }
  return any || !reason.empty() ? reason : "the scenario has no open pipe";
}

/// A station that cycles on its switches starts many times in a run, and `events_per_day` counts whole runs.
void note_repeated_starts(const Scenario& scenario, ScenarioResult& result) {
  std::map<std::string, int> starts;
  for (const Event& event : result.run.events) {
    if (event.type == EventType::start) ++starts[address_of(event.kind, event.id)];
  }
  const auto most = std::ranges::max_element(starts, {}, [](const auto& one) { return one.second; });
  if (most == starts.end() || most->second < 2) return;
  const double duration = result.run.duration, runs_in_day = seconds_in_day / duration;
  const std::string count = fmt::format(
      "counts whole runs. This one has {} starts of {} in {:.0f} s, so the fatigue life is for {:.4g} starts a day",
      most->second, most->first, duration, most->second * result.events_per_day);
  if (!scenario.settings.open_ended() && result.events_per_day < 1.01 * runs_in_day)
    return result.run.notes.assume("limits.events_per_day", count);
  result.run.notes.warn(
      "limits.events_per_day",
      fmt::format("{}. Give a settings.duration, and the number of such runs in a day: {:.3g} of this "
                  "length fill one",
                  count, runs_in_day));
}

}  // namespace

std::string explain_fatigue_life(const Scenario& scenario, Notes& notes) {
  if (!scenario.limits.has("design_life")) {
    for (const Item& item : scenario.items) {
      if (!item.takes_part || !item.fields.has("fatigue_curve")) continue;
      notes.warn(address_of(item.model->kind, item.id),
                 "the fatigue_life check is not made, for lack of limits.design_life");
    }
    return "the case gives no limits.design_life";
  }
  if (std::string reason = explain_life_of_pipes(scenario, notes); !reason.empty()) return reason;
  if (scenario.limits.has("events_per_day")) return scenario.settings.fatigue ? "" : "limits.events_per_day is 0";
  if (!scenario.comparison)
    notes.warn(
        "limits.design_life",
        "with no limits.events_per_day, a scenario is left out of the fatigue life; give it, or 0 if that is meant");
  return "the case gives no limits.events_per_day";
}

void check_fatigue_life(const Scenario& scenario, ScenarioResult& result) {
  result.events_per_day = given(scenario.limits, "events_per_day");
  result.checks.push_back({.rule = std::string(life_rule),
                           .limit = given(scenario.limits, "design_life"),
                           .unit = "years",
                           .reason = explain_fatigue_life(scenario, result.run.notes)});
  if (!scenario.settings.fatigue) return;
  const FatigueLife life({&result, 1});
  if (!life.is_known()) return;
  life.judge(result);
  note_repeated_starts(scenario, result);
  if (column_parted(result.run))
    result.run.notes.warn(
        "", "the fatigue life counts peaks that follow a cavity's collapse, so it is only a rough figure");
}

void sum_fatigue_life(std::span<ScenarioResult> results) {
  const auto asks = [](ScenarioResult& result) { return !std::isnan(life_check(result).limit); };
  if (std::ranges::none_of(results, asks)) return;
  const FatigueLife life(results);
  for (ScenarioResult& result : results) {
    if (result.comparison) continue;  // it keeps the life under itself alone
    if (!asks(result) && result.events_per_day > 0)
      result.run.notes.warn("limits.events_per_day",
                            "with no limits.design_life, a scenario is left out of the fatigue life");
    if (!asks(result) || !life.is_known()) continue;
    life.judge(result);
    result.run.notes.assume("limits.design_life", life.shares());
  }
}

}  // namespace surge
