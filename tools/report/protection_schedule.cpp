#include <algorithm>

#include "tools/case/words.hpp"
#include "tools/checks/inputs.hpp"
#include "tools/report/given.hpp"
#include "tools/report/groups.hpp"
#include "tools/report/histories.hpp"
#include "tools/report/sections.hpp"

namespace surge::report {
namespace {

constexpr std::size_t most_schedule_rows = 40, most_places = 120;

bool is_scheduled(const Item& item) {
  return std::ranges::any_of(item.model->traits.specified_by,
                             [&](std::string_view key) { return item.fields.has(key); });
}

std::string label_of(std::string_view key) {
  if (key == "precharge") return "pre-charge";
  if (key == "do") return "then";
  return key == "target" ? "" : in_words(key) + (key.ends_with("_loss") ? " K" : "");
}

/// Its keys as the case wrote them.
Html specification_of(const Page& page, const LoadCase& load_case, const Item& item) {
  std::vector<std::string_view> keys = item.model->traits.specified_by;
  keys.insert(keys.begin(), "type");
  if (std::ranges::count(keys, "diameter") == 0)
    keys.insert(keys.begin() + (is_device(item.model->kind) ? 2 : 1), "diameter");
  Html line;
  for (const std::string_view key : keys) {
    const Member* member = load_case.keys_of(item)->member(key);
    if (member == nullptr) continue;
    const std::string value = as_given(page, item.model->kind, *member);
    line += given_pair(label_of(key), key == "type" ? in_words(value) : value);
  }
  return line;
}

std::string site_of(const Page& page, const Item& item) {
  const Fields& fields = item.fields;
  if (fields.has("node")) return "node " + std::string(fields.text("node"));
  if (fields.has("pipe"))
    return "pipe " + std::string(fields.text("pipe")) + " at " + page.say.chainage(fields.number("chainage"));
  if (!fields.has("from")) return "";
  return std::string(fields.text("from")) + " to " + std::string(fields.has("to") ? fields.text("to") : "the air");
}

/// An element with one specification.
struct Specified {
  std::string kind, id, site, markup;

  bool operator==(const Specified&) const = default;
};

/// Each, and the load cases that have it so. Vessels and tanks come first, then the other devices, then the
/// settings of pumps and valves.
Groups<Specified, const LoadCase*> specified_elements(const Page& page) {
  Groups<Specified, const LoadCase*> elements;
  const auto rank = [](const Item& item) { return !is_device(item.model->kind) ? 2 : stores_water(item) ? 0 : 1; };
  for (const int turn : {0, 1, 2}) {
    for (const LoadCase* one : page.design_cases()) {
      for (const Item* item : one->items) {
        if (!is_scheduled(*item) || rank(*item) != turn) continue;
        elements.add({std::string(item->model->kind), item->id, site_of(page, *item),
                      specification_of(page, *one, *item).markup()},
                     one);
      }
    }
  }
  return elements;
}

/// A closed vessel's air over the load cases.
Html charge_of(const Page& page, const Specified& device, const LoadCases& cases) {
  Extent air, precharge;
  bool lacks_precharge = false, has_bladder = false;
  for (const LoadCase* one : cases) {
    for (const VesselCharge& vessel : one->result->vessels) {
      if (vessel.kind != device.kind || vessel.id != device.id) continue;
      air.include(vessel.air_volume), precharge.include(vessel.precharge);
      lacks_precharge |= std::isnan(vessel.precharge);
      has_bladder |= one->item(vessel.kind, vessel.id)->fields.has("precharge");
    }
  }
  if (air.empty()) return {};
  const Html volumes = given_pair("air at the start", span_text(air, [&](double value) { return page.volume(value); }));
  if (has_bladder || lacks_precharge) return volumes;
  return volumes +
         given_pair("equal to a pre-charge of",
                    span_text(precharge, [&](double value) { return page.say.pressure(value); })) +
         (precharge.span() > 0.02 * (precharge.high + Fluid().atmospheric_pressure)
              ? element("small",
                        "The charge differs between the load cases, as if a compressor reset it. A bladder vessel has "
                        "one pre-charge, and must be simulated with that.")
              : Html());
}

/// A pipe that they all stand on is named once.
Html sites_of(const std::vector<const Specified*>& elements) {
  const std::string& first = elements.front()->site;
  if (std::ranges::all_of(elements, [&](const Specified* one) { return one->site == first; })) return first;
  std::string shared = first.starts_with("pipe ") ? first.substr(0, first.rfind(" at ") + 4) : "";
  if (!std::ranges::all_of(elements, [&](const Specified* one) { return one->site.starts_with(shared); })) shared = "";
  Html sites = shared.empty()
                   ? Html()
                   : element("span", {{"class", "shared"}}, capitalised(shared.substr(0, shared.size() - 4)) + ": ");
  for (std::size_t i = 0; i < std::min(elements.size(), most_places); ++i)
    sites += given_pair(elements[i]->id, elements[i]->site.substr(shared.size()));
  return sites + (elements.size() > most_places ? "and " + counted(elements.size() - most_places, "other") : "");
}

/// Names the devices that take no water and give none in any load case.
Html idle_devices(const Page& page, const Groups<Specified, const LoadCase*>& elements) {
  Groups<std::string, std::string> idle;
  for (const auto& group : elements) {
    const Specified& device = group.key;
    const auto acts = [&](const LoadCase* one) {
      const SeriesRow* flow = one->series(device.kind, device.id, "flow");
      return flow != nullptr && moves(*flow);
    };
    if (is_device(device.kind) && std::ranges::none_of(page.design_cases(), acts)) idle.add(device.kind, device.id);
  }
  Html names;
  for (const auto& [kind, ids] : idle) names += Html(names.empty() ? "" : "; ") + named_together(kind, ids);
  return names.empty() ? Html()
                       : element("p", {{"class", "aside"}}, "No load case of the design calls on " + names + ".");
}

}  // namespace

std::string protection_in_brief(const Page& page) {
  Groups<std::string, std::string> kinds;
  for (const auto& group : specified_elements(page)) {
    if (is_device(group.key.kind)) kinds.add(in_words(group.key.kind), group.key.id);
  }
  for (const LoadCase* one : page.design_cases()) {
    for (const Item* item : one->items) {
      if (item->fields.number_or("flywheel", 0) > 0) kinds.add("flywheel", item->id);
    }
  }
  std::vector<std::string> parts;
  for (const auto& [kind, ids] : kinds) parts.push_back("the " + (ids.size() > 1 ? counted(ids.size(), kind) : kind));
  return listed(parts, "and");
}

void add_protection(Page& page) {
  const Groups<Specified, const LoadCase*> elements = specified_elements(page);
  if (elements.size() == 0) return;
  // Elements that are alike but for their places share a row.
  Groups<std::tuple<std::string, std::string, LoadCases>, const Specified*> rows;
  for (const auto& [one, cases] : elements)
    rows.add({one.kind, one.markup + charge_of(page, one, cases).markup(), cases}, &one);
  Listing listing{{{"Item"}, {"Where"}, {"Size and setting"}, {"Load cases"}}};
  const bool several = page.design_cases().size() > 1;
  Html long_lists;
  for (const auto& [key, members] : rows) {
    const auto& [kind, markup, cases] = key;
    if (listing.rows.size() == most_schedule_rows) break;
    std::vector<std::string> ids;
    for (const Specified* one : members) ids.push_back(one->id);
    const bool apart = members.size() > 8;
    const Html name = named_together(capitalised(kind), ids);
    if (apart) long_lists += element("p", {{"class", "sites"}}, name + ". " + sites_of(members));
    listing.rows.push_back({name, apart ? Html("see below") : sites_of(members), Html::trusted(markup),
                            !several                                     ? ""
                            : cases.size() == page.design_cases().size() ? "all"
                                                                         : numbers_of(cases)});
  }
  page.section("Schedule of protection");
  page.add(element("div", {{"class", "schedule"}},
                   page.numbered_table(listing, "The devices and settings with which the design was simulated." +
                                                    cut_short(listing.rows.size(), rows.size(), "that come first")) +
                       idle_devices(page, elements) + long_lists));
}

}  // namespace surge::report
