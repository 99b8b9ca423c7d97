#include "models/controls/targets.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "models/framework/builder.hpp"

namespace surge {
namespace {

void reject_target(Fields& fields, const Builder& builder, const std::string& written, bool (*suits)(const Traits&),
                   std::string_view takes) {
  std::vector<std::string> known;
  for (const Item& item : builder.items()) {
    if (!suits(item.model->traits)) continue;
    known.push_back(address_of(item.model->kind, item.id));
    if (item.id == written) return fields.reject("target", "lacks its kind", fmt::format("write \"{}\"", known.back()));
  }
  fields.reject_name("target", written, "is no element", std::move(known),
                     fmt::format("write kind.id, the address of {}", takes));
}

}  // namespace

Key target_key(std::string_view meaning) { return Key::texts("target", meaning).required(); }

std::vector<Target> read_targets(Fields& fields, Builder& builder, bool (*suits)(const Traits&),
                                 std::string_view takes) {
  const std::vector<PlacedElement>& elements = builder.network().elements;
  std::vector<Target> targets;
  if (fields.texts("target").empty()) fields.reject("target", "is empty", fmt::format("name {}", takes));
  for (const std::string& written : fields.texts("target")) {
    const Address name = kind_and_id(written);
    const std::string address = address_of(name.kind, name.id);
    const Item* item = builder.find_item(name.kind, name.id);
    const auto placed = std::ranges::find_if(
        elements, [&](const PlacedElement& one) { return one.kind == name.kind && one.id == name.id; });
    if (item == nullptr) {
      reject_target(fields, builder, written, suits, takes);
    } else if (!suits(item->model->traits)) {
      fields.reject("target", fmt::format("names {}, which it cannot move in that way", address),
                    fmt::format("name {}", takes));
    } else if (std::ranges::count(targets, address, &Target::address) > 0) {
      fields.reject("target", fmt::format("names {} twice", address), "keep one");
    } else if (!item->takes_part || placed == elements.end()) {
      builder.assume(fmt::format("it does not move {}, which is not in use", address));
    } else {
      targets.push_back({address, static_cast<int>(placed - elements.begin())});
    }
  }
  return targets;
}

}  // namespace surge
