#include "tools/case/contents.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

#include "engine/core/notes.hpp"
#include "tools/case/overrides.hpp"
#include "tools/case/size_limits.hpp"
#include "tools/case/words.hpp"

namespace surge {
namespace {

Family family_of(const Subject& element) { return element.schema->model->family; }

bool is_reference(const Key* key) {
  return key != nullptr && (key->type == Key::Type::node || key->type == Key::Type::pipe);
}

/// The ids of the nodes and pipes that an element refers to.
std::vector<std::string> references_of(const Subject& element) {
  std::vector<std::string> ids;
  for (const Member& member : element.table->members()) {
    if (is_reference(find_key(element.schema->keys, member.key))) ids.push_back(unquoted(member.value));
  }
  return ids;
}

/// Tells the elements of the case's own network from those that a scenario, a `--set`, or a case over an imported
/// network names for the first time.
class Origins {
 public:
  Origins(const std::vector<Subject>& elements, const Document& base) : elements_(elements), base_(base) {
    const auto placed = [](const Subject& element) { return element.where.source && !references_of(element).empty(); };
    const auto first = std::ranges::find_if(elements, placed);
    if (first != elements.end()) network_file_ = first->where.source.get();
  }

  bool is_added(const Subject& element) const {
    if (network_file_ != nullptr && element.where.source && element.where.source.get() != network_file_) return true;
    const Table* kind = table_in(&base_, element.schema->name);
    return kind == nullptr || kind->find(element.id) == nullptr;
  }

  /// For a link or a device, whether it names a node or a pipe. For a node, whether any element names it.
  /// For a control, whether it has a series to watch.
  bool is_connected(const Subject& element) {
    if (family_of(element) == Family::control) return element.table->find("watch") != nullptr;
    if (family_of(element) != Family::node) return !references_of(element).empty();
    if (named_.empty()) {
      for (const Subject& other : elements_) {
        for (std::string& id : references_of(other)) named_.insert(std::move(id));
      }
    }
    return named_.contains(std::string(element.id));
  }

 private:
  const std::vector<Subject>& elements_;
  const Document& base_;
  const Source* network_file_ = nullptr;
  std::unordered_set<std::string> named_;
};

}  // namespace

Contents::Contents(const Document& document, const Document& base, Diagnostics& diagnostics)
    : document_(document), diagnostics_(diagnostics) {
  for (const Member& member : document.members()) {
    if (!file_.source) file_.source = member.key_at.source;
    sort_member(member);
  }
  check_element_count(elements_.size(), file_);
  register_ids(base);
}

Subject Contents::section(std::string_view name) const {
  const Value* value = document_.find(name);
  if (value == nullptr || value->as<Table>() == nullptr) return {find_schema(name), "", &absent_, file_};
  return {find_schema(name), "", value->as<Table>(), value->where};
}

void Contents::sort_member(const Member& member) {
  const Schema* schema = find_schema(member.key);
  if (find_key(schemas().front().keys, member.key) != nullptr) {
    top_level_.set(member.key, member.value, member.key_at);
  } else if (schema == nullptr) {
    diagnostics_.add(unknown_section(member.key, member.key_at));
  } else if (member.value.as<Table>() == nullptr) {
    diagnostics_.add(
        member.key_at, fmt::format("{} must be a section", member.key),
        fmt::format("write [{}{}], with its keys on the lines below", member.key, schema->has_ids ? ".ID" : ""));
  } else if (schema->has_ids) {
    sort_ids(*schema, member);
  }
}

void Contents::sort_ids(const Schema& schema, const Member& kind) {
  for (const Member& member : kind.value.as<Table>()->members()) {
    if (member.value.as<Table>() == nullptr) {
      diagnostics_.add(member.key_at,
                       fmt::format("{} is a value where a table of keys belongs", address_of(kind.key, member.key)),
                       fmt::format("give each {0} an id: write [{0}.ID], or {0}.ID.KEY in a scenario", kind.key));
    } else if (trim(member.key).empty() || std::ranges::any_of(member.key, is_control)) {
      diagnostics_.add(member.key_at, fmt::format("{}.{} cannot be an id", kind.key, in_quotes(member.key)),
                       "use letters, digits and signs");
    } else {
      const Location& where = member.value.where.source ? member.value.where : member.key_at;
      (schema.model != nullptr ? elements_ : routes_).push_back({&schema, member.key, member.value.as<Table>(), where});
    }
  }
}

/// An added element that is connected to nothing is reported, since it is probably an override with a wrong id or kind.
void Contents::register_ids(const Document& base) {
  Origins origins(elements_, base);
  std::vector<bool> kept(elements_.size(), true);
  std::vector<bool> is_added;
  for (const Subject& element : elements_) is_added.push_back(origins.is_added(element));
  ids_.reserve(elements_.size());
  for (const bool added : {false, true}) {
    for (std::size_t i = 0; i < elements_.size(); ++i) {
      const Subject& element = elements_[i];
      if (is_added[i] != added) continue;
      const bool is_node_again = added && family_of(element) == Family::node && ids_.has(Family::node, element.id);
      if (is_node_again || (added && !origins.is_connected(element))) {
        refuse_unconnected(element);
        kept[i] = false;
      } else if (const Model* first = ids_.add(*element.schema->model, element.id)) {
        refuse_repeated_id(element, *first);
        kept[i] = false;
      }
    }
  }
  std::erase_if(elements_, [&](const Subject& element) { return !kept[&element - elements_.data()]; });
}

void Contents::refuse_unconnected(const Subject& element) {
  const std::string meant = ids_.similar(family_of(element), element.id);
  const std::string_view needs = family_of(element) == Family::node      ? "a link that ends at it"
                                 : family_of(element) == Family::device  ? "`node`, or `pipe` and `chainage`"
                                 : family_of(element) == Family::control ? "`watch`"
                                                                         : "`from` and `to`";
  std::string remedy = meant.empty() ? fmt::format("check the id; a new {} needs {}", element.schema->name, needs)
                                     : fmt::format("did you mean {}?", meant);
  if (const Source* network = elements_.front().where.source.get();
      network != nullptr && network->encoding_assumed && !is_ascii(element.id)) {
    remedy = fmt::format("{} was read as Windows-1252: if it is in another code page, save it as UTF-8. Else {}",
                         network->name, remedy);
  }
  diagnostics_.add(element.where, fmt::format("{} does not exist, so it cannot be overridden", element.address()),
                   std::move(remedy));
}

void Contents::refuse_repeated_id(const Subject& element, const Model& first) {
  const std::string other = address_of(first.kind, element.id);
  const std::string_view set = first.family == Family::node      ? "nodes"
                               : first.family == Family::device  ? "devices"
                               : first.family == Family::control ? "triggers and controllers"
                                                                 : "links";
  diagnostics_.add({element.where, fmt::format("{} has the id of {}", element.address(), other),
                    fmt::format("rename one: {} of all kinds share one set of ids", set),
                    locate_address(document_, other)});
}

}  // namespace surge
