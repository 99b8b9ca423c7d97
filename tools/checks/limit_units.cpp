#include "tools/checks/limit_units.hpp"

#include <algorithm>
#include <array>

#include "tools/case/overrides.hpp"

namespace surge {
namespace {

/// The key that a rule's limit comes from: the pipe's own, or else that of [limits].
struct LimitKey {
  std::string_view rule, key;
  Dimension dimension = Dimension::pressure;
};

constexpr std::array<LimitKey, 8> limit_keys{{{"max_pressure", "max_pressure"},
                                              {"min_pressure", "min_pressure"},
                                              {"service_pressure", "min_service_pressure"},
                                              {"test_pressure", "test_pressure"},
                                              {"rating", "rating"},
                                              {"amplitude", "rating"},
                                              {"fatigue", "rating"},
                                              {"hoop_stress", "yield_stress", Dimension::modulus}}};

}  // namespace

std::string written_unit_of_limit(const Scenario& scenario, const Check& check) {
  const auto limit = std::ranges::find(limit_keys, check.rule, &LimitKey::rule);
  if (limit == limit_keys.end() || check.status == CheckStatus::not_made || !scenario.document) return "";
  const std::string key = '.' + std::string(limit->key);
  const Value* value = find_address(*scenario.document, address_of(check.kind, check.id) + key);
  if (value == nullptr) value = find_address(*scenario.document, "limits" + key);
  const std::string* text = value != nullptr ? value->as<std::string>() : nullptr;
  const std::optional<Written> written = text != nullptr ? split_quantity(*text) : std::nullopt;
  const std::optional<Unit> unit = written ? find_unit(written->unit, limit->dimension) : std::nullopt;
  return unit ? std::string(unit->symbol) : "";
}

}  // namespace surge
