#include "tools/case/solver_scheme.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace surge {
namespace {

constexpr std::string_view or_other_scheme = ", or remove the scheme";

void reject_other_models(Fields& fields, const Settings& settings) {
  const auto reject = [&](std::string_view key, std::string_view lack) {
    fields.reject_pair(key, "scheme", fmt::format("cannot be used with WHAMO's scheme, which has {}", lack),
                       fmt::format("remove it{}", or_other_scheme));
  };
  if (fields.has("cavitation") && settings.cavitation != Cavitation::off) reject("cavitation", "no cavities");
  if (settings.friction == FrictionModel::unsteady) reject("friction", "no unsteady friction");
  if (fields.has("reach_steps")) reject("reach_steps", "no reaches");
  if (fields.has("air_pockets") && fields.text("air_pockets") != "point") reject("air_pockets", "only full pipes");
}

void reject_creep(Fields& fields, const Network& network) {
  const auto pipe =
      std::ranges::find_if(network.pipes, [](const Pipe& one) { return !one.closed && !one.creep.empty(); });
  if (pipe == network.pipes.end()) return;
  fields.reject("scheme", fmt::format("is WHAMO's, which cannot follow the creep of {}", address_of("pipe", pipe->id)),
                fmt::format("remove the pipe's creep{}", or_other_scheme));
}

/// A tank that drains gives its own warning, so only the devices that are there for air need the user's consent.
void reject_spreading_air(Fields& fields, std::span<const Item> items) {
  if (fields.has("air_pockets")) return;
  const auto item = std::ranges::find_if(items, [](const Item& one) {
    const Model& model = *one.model;
    return one.takes_part && (model.traits.vents_air || model.traits.discharges_freely || model.kind == "air_pocket");
  });
  if (item == items.end()) return;
  fields.reject("scheme",
                fmt::format("is WHAMO's, which cannot let the air of {} spread along the pipes",
                            address_of(item->model->kind, item->id)),
                fmt::format("set settings.air_pockets = \"point\" to keep the air at its node{}", or_other_scheme));
}

std::vector<StepPeriod> step_periods_of(Fields& fields, Notes& notes) {
  if (fields.has("time_step")) {
    if (fields.has("whamo_steps"))
      notes.assume("settings.time_step", "takes the place of whamo_steps (a deck's DTCOMP) for the whole run");
    return {{infinity, fields.number("time_step")}};
  }
  if (!fields.has("whamo_steps")) {
    fields.reject("scheme", "is WHAMO's, whose damping depends on the step, and the case gives none",
                  "give settings.time_step, or whamo_steps (in a deck, DTCOMP and TMAX)");
    return {};
  }
  std::vector<StepPeriod> periods;
  const double duration = fields.number_or("duration", infinity);
  for (const auto& row : fields.rows("whamo_steps")) {
    const double begins = periods.empty() ? 0 : periods.back().until;
    if (begins < duration && row[1] > duration)
      fields.reject_pair("whamo_steps", "duration", "has a step that is longer than the duration", "shorten the step");
    periods.push_back({row[0], row[1]});
  }
  return periods;
}

void note_chosen_segments(const Network& network, Notes& notes) {
  for (const Pipe& pipe : network.pipes) {
    if (!pipe.closed && pipe.segments.count == 0)
      notes.assume(address_of("pipe", pipe.id), "no whamo_segments, so a wave crosses each segment in about one step");
  }
}

}  // namespace

Keys solver_scheme_keys() {
  const Range times = above_zero(infinity);
  return {Key::choice("scheme", {"characteristics", "whamo"},
                      "how the pipes are solved. [WHAMO's scheme](whamo.md#reproducing-whamos-numbers) lowers peaks, "
                      "and is only for comparing with WHAMO")
              .first_by_default()
              .unlisted("the other choice only imitates WHAMO's damping"),
          Key::rows("whamo_steps", {{"until", Dimension::time, times}, {"step", Dimension::time, times}},
                    Key::Order::rising, "for WHAMO's scheme: a deck's TMAX and DTCOMP. A time_step takes their place")
              .unlisted(because::needed),
          Key::number("whamo_theta", between(0.5, 1), "for WHAMO's scheme: a deck's THETA. At 0.5 it does not damp")
              .by_default(BoxScheme().theta)
              .assumed("as in WHAMO", when::transient && when::chosen("scheme", {"whamo"}))};
}

bool asks_for_whamo_scheme(const Fields& settings) { return settings.text("scheme") == "whamo"; }

void read_solver_scheme(Fields& fields, std::span<const Item> items, const Network& network, Settings& settings,
                        Notes& notes) {
  if (!asks_for_whamo_scheme(fields)) return;
  reject_other_models(fields, settings);
  reject_creep(fields, network);
  reject_spreading_air(fields, items);
  settings.box_scheme = BoxScheme{fields.number("whamo_theta"), step_periods_of(fields, notes)};
  settings.cavitation = Cavitation::off;
  notes.warn("settings.scheme",
             "WHAMO's scheme damps short waves, so it lowers peaks. Use these results to compare with WHAMO, and "
             "remove the setting to judge a design");
  if (!fields.has("cavitation")) notes.assume("settings", "cavitation \"none\", since WHAMO's scheme has no cavities");
  note_chosen_segments(network, notes);
}

}  // namespace surge
