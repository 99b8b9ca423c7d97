#include <fmt/core.h>

#include <algorithm>

#include "tools/case/words.hpp"
#include "tools/protection/protect.hpp"
#include "tools/report/envelope.hpp"
#include "tools/report/given.hpp"
#include "tools/report/groups.hpp"
#include "tools/report/rules.hpp"
#include "tools/report/sections.hpp"
#include "tools/results/governing.hpp"

namespace surge::report {
namespace {

/// Its sizes, without its place.
Html sizes_of(const Proposal& device) {
  Html sizes;
  for (const Proposal::Quantity& quantity : device.quantities) {
    if (quantity.key != "chainage") sizes += given_pair(in_words(quantity.key), typeset(quantity.text()));
  }
  return sizes;
}

std::string site_of(const Page& page, const Proposal& device) {
  const auto chainage = std::ranges::find(device.quantities, "chainage", &Proposal::Quantity::key);
  for (const auto& [key, word] : device.words) {
    if (key == "node") return "node " + word;
    if (key == "pipe" && chainage != device.quantities.end())
      return "pipe " + word + ", " + page.say.chainage(chainage->si());
  }
  return "";
}

Html devices_of(const Page& page, const ProtectionOption& option) {
  Groups<std::pair<std::string, std::string>, const Proposal*> alike;
  for (const Proposal& device : option.devices) alike.add({device.kind, sizes_of(device).markup()}, &device);
  Html lines;
  for (const auto& [key, devices] : alike) {
    std::vector<std::string> ids, sites;
    for (const Proposal* device : devices) ids.push_back(device->id), sites.push_back(site_of(page, *device));
    lines += element("div", named_together(capitalised(key.first), ids) +
                                (sites[0].empty() ? "" : " at " + joined(sites)) + ": " + Html::trusted(key.second));
  }
  return lines;
}

Html robustness_of(const ProtectionOption& option) {
  Groups<std::string_view, std::string_view> changes;
  for (const auto& [change, outcome] : option.sensitivities) {
    changes.add(outcome.passed                                ? "Still passes with "
                : outcome.unsettled || !outcome.error.empty() ? "Cannot be judged with "
                                                              : "Fails with ",
                change);
  }
  Html lines;
  for (const auto& [words, list] : changes) lines += element("small", std::string(words) + listed(list) + ".");
  return lines;
}

Html margin_of(const Page& page, const ProtectionOption& option) {
  const Check* check = governing_check(governing_scenario(option.results.scenarios).checks);
  if (check == nullptr) return {};
  return capitalised(title_of(*check)) + ": " + element("b", value_of(*check, page)) + ", limit " +
         limit_of(*check, page) + robustness_of(option);
}

void add_scheme_envelopes(Page& page, const Protection& protection) {
  Chart chart{.y = {"Gauge pressure", page.unit("Pa").symbol}, .height = 170};
  const std::size_t drawn = std::min(protection.options.size(), distinct_pens);
  std::vector<std::string> way;
  for (std::size_t i = 0; i < drawn; ++i) {
    const std::vector<Route> routes = shared_routes(protection.options[i].results);
    if (routes.empty()) return;
    std::vector<std::string> pipes;
    for (const PipeOnRoute& leg : legs_of(routes[0].runs[0])) pipes.push_back(leg.pipe->id);
    if (i == 0) way = pipes, chart.x = axis_along(routes[0], page);
    if (pipes != way) return;
    for (const Bound bound : {Bound::highest, Bound::lowest}) {
      chart.lines.push_back({bound == Bound::highest ? fmt::format("Scheme {}", i + 1) : "", nth_pen(i),
                             pressure_envelope(routes[0], bound, page.unit("Pa"))});
    }
  }
  page.figure(draw(chart), "The highest and the lowest pressure with each scheme, over all the load cases." +
                               cut_short(drawn, protection.options.size(), "best"));
}

}  // namespace

void add_schemes(Page& page, const Protection& protection) {
  const std::vector<ProtectionOption>& options = protection.options;
  if (protection.passed() && options.front().devices.empty()) return;
  page.section("Schemes of protection");
  page.paragraph(!protection.passed() ? "No scheme was found that meets the limits. " + protection.obstacle +
                                            " The rest of this report is of the nearest miss."
                 : options.size() > 1
                     ? "Each of these schemes meets the limits. The rest of this report is of the first."
                     : "This scheme meets the limits. The rest of this report is of the design with it.");
  Listing listing{{{"No."}, {"Scheme"}, {"Governing check"}, {"Cost", "1"}, {"Score", "1"}}};
  bool scored = false;
  for (const ProtectionOption& option : options) {
    const bool priced = !std::isnan(option.cost), ranked = options.size() > 1;
    scored |= !priced && ranked;
    listing.rows.push_back({std::to_string(listing.rows.size() + 1),
                            element("div", element("b", capitalised(option.name))) + devices_of(page, option),
                            margin_of(page, option), priced ? fixed_number(option.cost, 0) : "",
                            !priced && ranked ? fixed_number(option.score, 1) : ""});
  }
  page.table(listing,
             "What each scheme adds to the case, the best first." +
                 (scored ? " The score stands in for a price. " + std::string(ranking_rule) : ""),
             "schemes");
  if (options.size() > 1) add_scheme_envelopes(page, protection);
}

}  // namespace surge::report
