#include "tools/checks/unmade_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "tools/case/words.hpp"
#include "tools/checks/inputs.hpp"

namespace surge {
namespace {

/// The keys that ask for a rule on pipes: one of [limits], and one of a pipe. Either may be empty.
struct PipeRuleKeys {
  std::string_view rule, limit_key, pipe_key;
};

constexpr std::array<PipeRuleKeys, 8> pipe_rule_keys{{{"max_pressure", "max_pressure", "max_pressure"},
                                                      {"min_pressure", "min_pressure", "min_pressure"},
                                                      {"rating", "rating_factor", "rating"},
                                                      {"test_pressure", "", "test_pressure"},
                                                      {"amplitude", "amplitude_factor", ""},
                                                      {"hoop_stress", "yield_factor", "yield_stress"},
                                                      {"buckling", "buckling_safety", "cover"},
                                                      {"fatigue", "events_per_day", ""}}};

/// What a pipe lacks for a rule, as "thickness and cover"; empty if nothing.
std::string lacking_for(std::string_view rule, const Pipe& pipe, const Fields& own, const Fields& limits) {
  const WallProperties& wall = pipe.wall;
  std::vector<std::string_view> lacking;
  const auto need = [&](std::string_view key, bool known) {
    if (!known) lacking.push_back(key);
  };
  if (rule == "max_pressure" || rule == "min_pressure") need(rule, own.has(rule) || limits.has(rule));
  if (rule == "test_pressure") need(rule, own.has(rule));
  if (rule == "amplitude") need("limits.amplitude_factor", limits.has("amplitude_factor"));
  if (rule == "fatigue") {
    need("limits.events_per_day", limits.has("events_per_day"));
    need("material", !wall.material.empty());
    if (lacking.empty() && wall.material != "PVC")
      return fmt::format(
          "a rule for {}: the program has one for PVC alone. Give limits.design_life and the pipe's "
          "fatigue_curve to check its life instead",
          wall.material);
  }
  if (rule == "rating" || rule == "amplitude" || rule == "fatigue") need("rating", own.has("rating"));
  if (rule == "hoop_stress" || rule == "buckling") need("thickness", own.has("thickness"));
  if (rule == "hoop_stress") need("yield_stress", own.has("yield_stress"));
  if (rule == "buckling") {
    need("youngs_modulus", !std::isnan(wall.youngs_modulus));
    need("cover", own.has("cover"));
    need("long_term_modulus", own.number_or("cover", 0) == 0 || !std::isnan(wall.long_term_modulus));
  }
  return listed(lacking, "and");
}

/// A wall that creeps is a plastic one. Metal and concrete need no rule for fatigue.
bool may_tire(const WallProperties& wall) {
  return !wall.material.empty() && wall.long_term_modulus != wall.youngs_modulus;
}

void explain_pipe_rule(const PipeRuleKeys& keys, const Scenario& scenario, const std::vector<const Fields*>& fields,
                       Check& check, Notes& notes) {
  const bool made = check.status != CheckStatus::not_made;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    const Pipe& pipe = scenario.network.pipes[i];
    const bool asks = scenario.limits.has(keys.limit_key) || fields[i]->has(keys.pipe_key);
    if (pipe.closed || (!made && !asks)) continue;
    const std::string lacking = lacking_for(keys.rule, pipe, *fields[i], scenario.limits);
    if (lacking.empty() || (made && keys.rule == "fatigue" && !may_tire(pipe.wall))) continue;
    const std::string address = address_of("pipe", pipe.id);
    if (!made && check.reason.empty()) check.reason = fmt::format("{} lacks {}", address, lacking);
    // With a design life, `events_per_day` has another use, and only PVC is held to both rules.
    if (keys.rule == "fatigue" && scenario.limits.has("design_life") && pipe.wall.material != "PVC") continue;
    notes.warn(address, made ? fmt::format("left out of the {} check, for lack of {}", keys.rule, lacking)
                             : fmt::format("the {} check is not made, for lack of {}", keys.rule, lacking));
  }
  if (made || !check.reason.empty() || scenario.limits.has(keys.limit_key)) return;
  check.reason = keys.pipe_key.empty() ? fmt::format("the case gives no limits.{}", keys.limit_key)
                                       : fmt::format("no open pipe has a {}", keys.pipe_key);
  if (keys.pipe_key == keys.limit_key) check.reason = fmt::format("the case gives no {}", keys.limit_key);
}

Storage storage_in(const Item& item) {
  return stores_water(item) ? item.model->traits.stores_water(item.fields, 0) : Storage();
}

/// A rule on some other kind of element, and the key of [limits] that asks for it.
struct ElementRule {
  std::string_view rule, limit_key;
  bool has_default;
  std::string_view subject;
  bool (*is_subject)(const Item& item);
};

constexpr std::array<ElementRule, 4> element_rules{{
    {"tank_level", "allow_spill", true, "surge tank or wet well",
     [](const Item& item) { return !std::isnan(storage_in(item).floor); }},
    {"vessel_reserve", "vessel_reserve", true, "air vessel",
     [](const Item& item) { return !std::isnan(storage_in(item).vessel_volume); }},
    {"reverse_speed", "max_reverse_speed", false, "pump with a rated_speed",
     [](const Item& item) { return adds_head(item) && item.fields.has("rated_speed"); }},
    {"service_pressure", "min_service_pressure", false, "node with a demand", has_demand},
}};

/// A scenario that disables the only vessel, to show the main without it, has not asked for that vessel's check.
void warn_of_idle_limit(const ElementRule& rule, const Scenario& scenario, Notes& notes) {
  if (!scenario.limits.has(rule.limit_key) || std::ranges::any_of(scenario.items, rule.is_subject)) return;
  notes.warn(fmt::format("limits.{}", rule.limit_key),
             fmt::format("the {} check is not made, since the case has no {}", rule.rule, rule.subject));
}

/// No water can be below a perfect vacuum, so such a limit is passed by any design.
void warn_of_limits_below_vacuum(const Scenario& scenario, const std::vector<const Fields*>& pipes, Notes& notes) {
  const auto warn_if_below = [&](const Fields& fields, std::string_view key, const std::string& owner) {
    if (!(given(fields, key) < -scenario.network.fluid.atmospheric_pressure)) return;
    notes.warn(fmt::format("{}.{}", owner, key), "is below a perfect vacuum, so any design meets it; check its unit");
  };
  warn_if_below(scenario.limits, "min_pressure", "limits");
  warn_if_below(scenario.limits, "min_service_pressure", "limits");
  for (std::size_t i = 0; i < pipes.size(); ++i) {
    if (pipes[i]->has("min_pressure"))
      warn_if_below(*pipes[i], "min_pressure", address_of("pipe", scenario.network.pipes[i].id));
  }
}

std::string reason_for(const Check& check, const Fields& limits) {
  if (check.rule == "column_separation" && limits.flag("allow_column_separation"))
    return "limits.allow_column_separation is true";
  const auto rule = std::ranges::find(element_rules, check.rule, &ElementRule::rule);
  if (rule == element_rules.end()) return "the scenario has no open pipe";
  if (!rule->has_default && !limits.has(rule->limit_key))
    return fmt::format("the case gives no limits.{}", rule->limit_key);
  return fmt::format("the scenario has no {}", rule->subject);
}

}  // namespace

void explain_unmade_checks(const Scenario& scenario, ScenarioResult& result) {
  const std::vector<const Fields*> fields = pipe_fields(scenario);
  for (Check& check : result.checks) {
    const auto keys = std::ranges::find(pipe_rule_keys, check.rule, &PipeRuleKeys::rule);
    if (keys != pipe_rule_keys.end()) explain_pipe_rule(*keys, scenario, fields, check, result.run.notes);
    if (check.status == CheckStatus::not_made && check.reason.empty())
      check.reason = reason_for(check, scenario.limits);
  }
  for (const ElementRule& rule : element_rules) warn_of_idle_limit(rule, scenario, result.run.notes);
  warn_of_limits_below_vacuum(scenario, fields, result.run.notes);
}

}  // namespace surge
