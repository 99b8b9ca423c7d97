#include "tools/formats/layers.hpp"

#include <fmt/core.h>

#include "engine/core/notes.hpp"
#include "tools/case/schema.hpp"

namespace surge {
namespace {

using ElementVisit = std::function<void(const WrittenElement&)>;

void visit_with_groups(const WrittenElement& element, const ElementVisit& visit) {
  visit(element);
  for (const Key& key : element.keys) {
    if (Table* group = key.type == Key::Type::group ? table_in(&element.layers.own, key.name) : nullptr) {
      visit_with_groups({key.members,
                         {*group, table_in(element.layers.beneath, key.name)},
                         fmt::format("{}.{}", element.address, key.name),
                         element.scenario},
                        visit);
    }
  }
}

void visit_layer(Document& layer, const Document* base, std::string_view scenario, const ElementVisit& visit) {
  for (const Schema& schema : schemas()) {
    Table* elements = schema.model != nullptr ? table_in(&layer, schema.name) : nullptr;
    if (elements == nullptr) continue;
    for (const Member& element : elements->members()) {
      Table* own = table_in(elements, element.key);
      if (own == nullptr) continue;
      const Layers layers{*own, table_in(table_in(base, schema.name), element.key)};
      visit_with_groups({schema.keys, layers, address_of(schema.name, element.key), scenario}, visit);
    }
  }
}

}  // namespace

void visit_elements(Document& document, const Document& base, const ElementVisit& visit) {
  visit_layer(document, nullptr, "", visit);
  Table* scenarios = table_in(&document, "scenario");
  if (scenarios == nullptr) return;
  for (const Member& scenario : scenarios->members()) {
    if (Table* overrides = table_in(scenarios, scenario.key)) visit_layer(*overrides, &base, scenario.key, visit);
  }
}

}  // namespace surge
