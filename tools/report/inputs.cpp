
#include <algorithm>

#include "tools/case/schema.hpp"
#include "tools/case/words.hpp"
#include "tools/report/given.hpp"
#include "tools/report/sections.hpp"

namespace surge::report {
namespace {

constexpr std::size_t most_input_rows = 30, rows_of_very_many = 12, most_columns = 9;

bool is_shown(const Member& member) { return member.key != "x" && member.key != "y"; }

/// Each key with its value, run together.
Html keys_in_line(const Page& page, std::string_view section, const Table& keys) {
  Html line;
  for (const Member& member : keys.members()) {
    if (!is_shown(member)) continue;
    line += given_pair(in_words(member.key), as_given(page, section, member));
  }
  return line;
}

/// The keys that the elements use, if they are few enough to be columns and enough elements share them.
std::vector<std::string_view> columns_of(std::span<const Member> elements) {
  std::vector<std::string_view> columns;
  for (const Member& one : elements) {
    if (one.value.as<Table>() == nullptr) return {};
    for (const Member& member : one.value.as<Table>()->members()) {
      if (is_shown(member) && std::ranges::count(columns, member.key) == 0) columns.push_back(member.key);
    }
  }
  return elements.size() >= 4 && columns.size() <= most_columns ? columns : std::vector<std::string_view>();
}

Listing grid_of(const Page& page, std::string_view kind, std::span<const Member> elements,
                const std::vector<std::string_view>& columns) {
  Listing listing{{{capitalised(in_words(kind))}}};
  for (const std::string_view column : columns) listing.headings.push_back({capitalised(in_words(column))});
  for (const Member& one : elements) {
    auto& row = listing.rows.emplace_back(1, element("b", one.key));
    for (const std::string_view column : columns) {
      const Member* member = one.value.as<Table>()->member(column);
      row.emplace_back(member != nullptr ? as_given(page, kind, *member) : "");
    }
  }
  return listing;
}

/// Adds a row for a section, or for each element of a kind.
void add_rows(const Page& page, std::string_view section, std::span<const Member> members, const Table& all,
              Listing& listing) {
  const Schema* schema = find_schema(section);
  if (schema == nullptr || !schema->has_ids) {
    listing.rows.push_back({in_words(section), keys_in_line(page, section, all)});
    return;
  }
  for (const Member& one : members) {
    const Table* keys = one.value.as<Table>();
    if (keys != nullptr) listing.rows.push_back({named(section, one.key), keys_in_line(page, section, *keys)});
  }
  if (members.size() < all.members().size())
    listing.rows.push_back({"", "and " + counted(all.members().size() - members.size(), "other")});
}

std::span<const Member> first_members(const Table& table) {
  const std::span<const Member> members = table.members();
  return members.size() > most_input_rows ? members.first(rows_of_very_many) : members;
}

void add_base_case(Page& page) {
  Listing general{{{"Part"}, {"As given"}}};
  std::vector<std::pair<Listing, std::string>> grids;
  for (const Member& section : page.inputs.members()) {
    const Table* all = section.value.as<Table>();
    if (all == nullptr || section.key == "scenario" || section.key == "project") continue;
    const std::span<const Member> members = first_members(*all);
    if (const auto columns = columns_of(members); !columns.empty()) {
      grids.emplace_back(grid_of(page, section.key, members, columns),
                         capitalised(plural(in_words(section.key))) + " as given." +
                             cut_short(members.size(), all->members().size(), "that come first"));
    } else {
      add_rows(page, section.key, members, *all, general);
    }
  }
  page.table(general, "The case.");
  for (const auto& [listing, caption] : grids) page.table(listing, caption);
}

void add_overrides(Page& page) {
  const Table* scenarios = table_in(&page.inputs, "scenario");
  if (scenarios == nullptr) return;
  Listing listing{{{"Load case"}, {"Part"}, {"Changed or added"}}};
  for (const Member& scenario : scenarios->members()) {
    const Table* overrides = scenario.value.as<Table>();
    if (overrides == nullptr) continue;
    Listing changes;
    for (const Member& section : overrides->members()) {
      const Table* all = section.value.as<Table>();
      if (all != nullptr) add_rows(page, section.key, first_members(*all), *all, changes);
    }
    if (changes.rows.empty()) changes.rows.push_back({"", "nothing: the case as it is"});
    for (const auto& row : changes.rows)
      listing.rows.push_back({element("b", &row == changes.rows.data() ? scenario.key : ""), row[0], row[1]});
  }
  page.table(listing, "How each load case differs from the case.");
}

}  // namespace

void add_inputs(Page& page) {
  if (page.results.case_text.empty()) return;
  page.section("Inputs");
  if (page.inputs.empty()) return page.add(element("pre", characters(page.results.case_text, 0, 100'000)));
  add_base_case(page);
  add_overrides(page);
}

}  // namespace surge::report
