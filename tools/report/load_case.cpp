#include "tools/report/load_case.hpp"

#include <algorithm>

#include "tools/checks/inputs.hpp"
#include "tools/results/wording.hpp"

namespace surge::report {
namespace {

std::shared_ptr<const Scenario> rebuilt(const Document& stored, const std::string& name) {
  try {
    return std::make_shared<Scenario>(build_scenario(stored, name, Purpose::steady));
  } catch (const InputError&) {
    return nullptr;
  }
}

}  // namespace

const Item* LoadCase::item(std::string_view kind, std::string_view id) const {
  const auto found =
      std::ranges::find_if(items, [&](const Item* one) { return one->id == id && one->model->kind == kind; });
  return found != items.end() ? *found : nullptr;
}

const SeriesRow* LoadCase::series(std::string_view kind, std::string_view id, std::string_view quantity) const {
  const auto found = std::ranges::find_if(
      run().series, [&](const SeriesRow& one) { return one.id == id && one.kind == kind && one.quantity == quantity; });
  return found != run().series.end() ? &*found : nullptr;
}

const Table* LoadCase::keys_of(const Item& element) const {
  return table_in(table_in(given->document.get(), element.model->kind), element.id);
}

double LoadCase::initial_of(const SeriesRow& one) const {
  if (!std::isnan(one.initial) || run().history.rows() == 0) return one.initial;
  return run().history.block(0, 1)[&one - run().series.data()];
}

double LoadCase::vessel_volume(std::string_view kind, std::string_view id) const {
  const Item* vessel = item(kind, id);
  return vessel != nullptr && stores_water(*vessel)
             ? vessel->model->traits.stores_water(vessel->fields, 0).vessel_volume
             : unknown;
}

std::vector<LoadCase> load_cases_of(const Results& results, const Document& stored) {
  std::vector<LoadCase> cases;
  for (const ScenarioResult& scenario : results.scenarios) {
    LoadCase one{&scenario, std::to_string(cases.size() + 1), rebuilt(stored, scenario.name)};
    if (one.given) one.items = working_items(*one.given);
    cases.push_back(std::move(one));
  }
  return cases;
}

std::string numbers_of(const LoadCases& cases) {
  LoadCases sorted = cases;
  std::ranges::sort(sorted);
  std::vector<std::string> parts;
  for (std::size_t first = 0, last = 0; first < sorted.size(); first = ++last) {
    while (last + 1 < sorted.size() && sorted[last + 1] == sorted[last] + 1) ++last;
    if (last < first + 2) last = first;
    parts.push_back(sorted[first]->number + (last > first ? " to " + sorted[last]->number : ""));
  }
  return joined(parts);
}

std::string of_cases(const LoadCases& cases) { return (cases.size() > 1 ? ", cases " : ", case ") + numbers_of(cases); }

std::string_view kind_of_node(const Document& inputs, std::string_view id) {
  for (const Model& model : registry()) {
    if (model.family == Family::node && table_in(table_in(&inputs, model.kind), id) != nullptr) return model.kind;
  }
  return "node";
}

}  // namespace surge::report
