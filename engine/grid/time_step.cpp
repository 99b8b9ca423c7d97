#include "engine/grid/time_step.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "engine/core/errors.hpp"
#include "engine/grid/run_length.hpp"
#include "engine/simulate.hpp"

namespace surge {
namespace {

// Each aims at extremes within 1 % of the surge; docs/validation.md has the evidence.
constexpr double steps_along_system = 300;
constexpr double steps_in_event = 200;
constexpr double steps_between_echoes = 20;
constexpr double steps_in_run = 200;
constexpr double steps_in_retardation = 20;
constexpr double friction_per_reach = 0.002;  // of the Joukowsky head, over the system

// Short pipes ask for no finer a step than this, unless the event is quick or the system tiny.
constexpr double fine_enough = 1e-3;  // s
constexpr double most_steps_along_system = 4000;
constexpr std::size_t few_spans = 20;
constexpr double cheap_updates = 5e8;  // of points, in a whole run

// A long run of slow events has no sharp fronts, so past this many steps it may take a longer one.
constexpr double steps_in_long_run = 150e3;
constexpr double steps_in_slow_event = 2000;
constexpr double least_steps_along_system = 100;

// Friction is explicit, and unstable once a reach loses its whole Joukowsky head.
constexpr double stable_friction = 0.9, comfortable_friction = 0.2;

/// Head lost in a second of a wave's travel, over the Joukowsky head: f V / 2D.
double friction_rate(const System& system, const Span& span, double flow) {
  const Pipe& pipe = system.pipe_of(span);
  return flow == 0 ? 0 : pipe.friction.gradient(flow) * pipe.area() * system.network.fluid.gravity / flow;
}

double fastest_event(const System& system) {
  double fastest = infinity;
  for (const auto& element : system.elements) fastest = std::min(fastest, element->time_scale());
  for (const Node& node : system.network.nodes) {
    fastest = std::min({fastest, node.level.time_scale, node.imposed_demand.time_scale});
  }
  return fastest;
}

double step_for_walls(const System& system, const SteadyState& steady) {
  double loss = 0, momentum = 0, step = infinity;
  for (std::size_t i = 0; i < system.spans.size(); ++i) {
    const Span& span = system.spans[i];
    const Pipe& pipe = system.pipe_of(span);
    const double flow = std::abs(steady.span_flows[i]), rate = friction_rate(system, span, flow);
    loss += rate * flow * span.length;
    momentum += flow * span.length;
    // A span shorter than the step has implicit friction.
    if (rate * system.travel_time(span) > comfortable_friction) step = std::min(step, comfortable_friction / rate);
    for (const CreepTerm& term : pipe.creep)
      step = std::min(step, std::max(fine_enough, term.retardation / steps_in_retardation));
  }
  return loss > 0 ? std::min(step, friction_per_reach * momentum / loss) : step;
}

/// The least step that events and reflections may ask for. An instant event asks for nothing, since the method carries
/// a sharp front exactly. A quick one gets 10 steps, or up to 50 while the step is above `cheap`.
double finest_step(const System& system, double event, double crossing, double cheap) {
  const double by_size = std::max(fine_enough, crossing / most_steps_along_system);
  if (event == 0) return by_size;
  const double by_event = system.spans.size() < few_spans ? std::clamp(cheap, event / 50, event / 10) : event / 10;
  return std::max(std::min(by_size, by_event), crossing / most_steps_along_system / 4);
}

double automatic_step(const System& system, const SteadyState& steady, const std::vector<Chain>& chains,
                      double duration, double coarsening) {
  const double event = fastest_event(system);
  if (chains.empty())
    return coarsening * std::min(duration / steps_in_run, std::max(fine_enough, event / steps_in_event));

  double total = 0, longest = 0, stretches = 0;
  const Span* in_longest = nullptr;
  for (const Chain& chain : chains) {
    double time = 0;
    for (const int span : chain) time += system.travel_time(system.spans[span]);
    for (std::size_t i = 0; i < chain.size(); ++i)
      stretches += i == 0 || !alike(system, chain[i - 1], chain[i]) ? 1 : 0;
    total += time;
    if (time <= longest) continue;
    longest = time;
    in_longest = &system.spans[chain.front()];
  }
  const double crossing = crossing_time(system, *in_longest);
  const double floor = finest_step(system, event, crossing, std::sqrt(total * duration / cheap_updates));
  const double for_fronts = std::max(floor, std::min(event / steps_in_event, total / stretches / steps_between_echoes));
  const double for_long_run =
      std::min({duration / steps_in_long_run, event / steps_in_slow_event, crossing / least_steps_along_system});
  const double for_waves = std::max(for_long_run, std::min(for_fronts, crossing / steps_along_system));
  const double step = coarsening * std::min({for_waves, duration / steps_in_run, step_for_walls(system, steady)});
  // Round down to whole reaches in the longest chain; or up, if rounding down would go under the floor.
  const double reaches = std::ceil(longest / step - 1e-6);
  return longest / (longest / reaches < floor && step >= floor && reaches > 1 ? reaches - 1 : reaches);
}

void check_stability(const System& system, const SteadyState& steady, double step) {
  for (std::size_t i = 0; i < system.spans.size(); ++i) {
    const Span& span = system.spans[i];
    const double rate = friction_rate(system, span, steady.span_flows[i]), steps = system.travel_time(span) / step;
    if (steps < 1 || rate * step * steps / std::floor(steps) < stable_friction) continue;
    throw Refusal("settings.time_step",
                  fmt::format("is too long for the friction of {}, which would be unstable",
                              address_of("pipe", system.pipe_of(span).id)),
                  fmt::format("use {:.2g} s or less, or leave the step to the program", comfortable_friction / rate));
  }
}

void check_limits(const System& system, const Settings& settings, double duration, double step) {
  const char* address = settings.time_step ? "settings.time_step" : "settings.duration";
  double points = 0;
  for (const Span& span : system.spans) points += 1 + system.travel_time(span) / step;
  if (points > max_grid_points) {
    throw Refusal(address,
                  fmt::format("needs {:.3g} grid points at a step of {:g} s; the limit is 50 million", points, step),
                  "give a longer time_step");
  }
  check_step_count(settings, duration, Clock(step));
}

}  // namespace

void check_step_count(const Settings& settings, double duration, const Clock& clock) {
  if (const double steps = clock.steps_until(duration); steps > max_steps) {
    throw Refusal(settings.time_step ? "settings.time_step" : "settings.duration",
                  fmt::format("needs {:.3g} steps of {:g} s for {:g} s; the limit is 1 billion", steps,
                              duration / steps, duration),
                  "give a longer time_step or a shorter duration");
  }
  if (settings.output_interval && duration / *settings.output_interval > max_steps) {
    throw Refusal("settings.output_interval",
                  fmt::format("needs {:.3g} samples; the limit is 1 billion", duration / *settings.output_interval),
                  "give a longer one");
  }
}

double choose_time_step(const System& system, const SteadyState& steady, const std::vector<Chain>& chains,
                        const Settings& settings) {
  const double duration = planned_duration(system, settings);
  const auto automatic = [&] { return automatic_step(system, steady, chains, duration, settings.coarsening); };
  double step = settings.time_step ? *settings.time_step : automatic();
  if (settings.time_step && settings.coarsening > 1) step = std::clamp(automatic(), step, settings.coarsening * step);
  check_limits(system, settings, duration, step);
  check_stability(system, steady, step);
  return step;
}

void warn_about_time_step(const System& system, const Settings& settings, double step, Notes& notes) {
  if (settings.time_step || settings.box_scheme || system.spans.size() < few_spans ||
      fastest_event(system) >= 50 * step)
    return;
  notes.warn("",
             "the quickest event is over within 50 steps, so a sharp peak among so many pipes may be off by several "
             "per cent of the surge; --refine on the command line shows how far");
}

}  // namespace surge
