#include "tools/formats/epanet/remarks.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "tools/case/words.hpp"

namespace surge::epanet {
namespace {

/// The assumption to list for a link; empty if there is none.
Message assumption_for(const Link& link) {
  switch (link.shut) {
    case Link::Shut::by_tank: return "imported shut, since it would fill a full tank or drain an empty one";
    case Link::Shut::dead_headed: return "it has constant power and no flow, so it is imported with enabled = false";
    case Link::Shut::no_bore:
      return {"its bore is under {:g}, so it is imported closed, with a bore of {:g}", Figure{0.1, "mm"},
              Figure{1, "mm"}};
    case Link::Shut::no: break;
  }
  if (link.type == Link::Type::pump && link.closed()) return "off at time 0, so imported with enabled = false";
  return "";
}

Message assumption_for(const Node& node) {
  return node.type == Node::Type::tank ? "a tank stays at its initial level" : "";
}

std::string_view effect_of_void_setting(Link::Type type) {
  if (type == Link::Type::pcv) return "shut, as in EPANET";
  if (type == Link::Type::tcv) return "open with no loss, as in EPANET";
  return type == Link::Type::pbv ? "open, as in EPANET" : "open, where EPANET may force that flow backwards";
}

/// Whether a constant-power pump delivers to a reducing valve, directly or by one pipe.
bool feeds_reducing_valve(const Link& pump, const std::vector<Link>& links) {
  std::vector<int> delivery{pump.to};
  for (const Link& link : links) {
    if (link.is_pipe() && (link.from == pump.to || link.to == pump.to))
      delivery.push_back(link.from + link.to - pump.to);
  }
  return std::ranges::any_of(links, [&](const Link& link) {
    return link.type == Link::Type::prv && link.active() && std::ranges::count(delivery, link.from) > 0;
  });
}

std::vector<Message> warnings_for(const Link& link, const Project& project) {
  std::vector<Message> warnings;
  if (link.bore_replaced) {
    warnings.emplace_back(
        "its bore is under {:g}, so it is imported with that of the links beside it, {}, as in EPANET",
        Figure{0.1, "mm"}, std::string_view(link.choked() ? "and shut" : "and with no loss"));
  }
  if (link.closed()) return warnings;
  if (link.has_void_setting())
    warnings.emplace_back(fmt::format("its setting is below zero, so it is {}", effect_of_void_setting(link.type)));
  if (link.part_open() && link.minor_loss == 0) {
    warnings.emplace_back("it has no minor loss for its opening to scale, so it is imported fully open, as in EPANET");
  } else if (link.part_open() && link.curve != nullptr && link.state.setting > link.curve->back().x) {
    warnings.emplace_back(
        "its opening is beyond its curve, which is continued to full capacity at 100 %; EPANET 2.3.5 "
        "gives it another loss. End the curve at 100 %");
  }
  if (link.type == Link::Type::gpv && !std::ranges::is_sorted(*link.curve, {}, &CurveRow::y))
    warnings.emplace_back("its loss falls as its flow rises, so EPANET may find another flow; check its curve");
  if (link.has_constant_power() && !project.options.us_units)
    warnings.emplace_back("its power is in kW, as in EPANET 2.2; version 2.3.5 gives it 1.34 times as much");
  if (link.has_constant_power() && feeds_reducing_valve(link, project.links.all))
    warnings.emplace_back("it has constant power and feeds a reducing valve. Both run here; EPANET may find both shut");
  return warnings;
}

}  // namespace

void note_elements(const Project& project, Notes& notes) {
  const auto note = [&](std::string_view kind, const auto& element) {
    const Message message = assumption_for(element);
    if (!message.empty()) notes.assume(address_of(kind, element.row->id()), message);
  };
  for (const Node& node : project.nodes.all) {
    note("reservoir", node);
    if (node.empty_pattern)
      notes.warn(address_of("node", node.row->id()), "its pattern is \"\", so it has the default one, as in EPANET");
  }
  for (const Link& link : project.links.all) {
    note(link.kind(), link);
    for (const Message& warning : warnings_for(link, project))
      notes.warn(address_of(link.kind(), link.row->id()), warning);
  }
  const auto note_blank = [&](std::string_view kind, const Row& row) {
    if (has_wide_blank(row.id()))
      notes.warn(address_of(kind, row.id()), "the wide or no-break space is part of its id, as in EPANET");
  };
  for (const Node& node : project.nodes.all)
    note_blank(node.type == Node::Type::junction ? "node" : "reservoir", *node.row);
  for (const Link& link : project.links.all) note_blank(link.kind(), *link.row);
}

void note_omissions(const Sections& sections, const Controls& controls, const Source& source, Notes& notes) {
  std::vector<std::string> omitted;
  const auto omit = [&](std::string what, std::initializer_list<std::string_view> names) {
    const auto used = [&](std::string_view name) { return !sections.rows(name).empty(); };
    if (std::ranges::any_of(names, used)) omitted.push_back(std::move(what));
  };
  omit("patterns after time 0", {"PATTERNS"});
  if (controls.idle() > 0) omit(fmt::format("controls that do not act at time 0 ({})", controls.idle()), {"CONTROLS"});
  omit("rules (none acts at time 0)", {"RULES"});
  omit("water quality", {"QUALITY", "SOURCES", "REACTIONS", "MIXING"});
  omit("energy prices", {"ENERGY"});
  omit("map details", {"VERTICES", "LABELS", "TAGS"});
  if (omitted.empty()) return;
  notes.assume("", fmt::format("not carried over from {}: {}", source.short_name(), listed(omitted, "and")));
}

}  // namespace surge::epanet
