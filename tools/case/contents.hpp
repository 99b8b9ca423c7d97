#pragma once

#include <string_view>
#include <vector>

#include "tools/case/field_reader.hpp"

namespace surge {

/// A document sorted into its tables, with their shapes and ids checked. It points into the document.
class Contents {
 public:
  /// `base` is the same case before its scenario was merged in.
  Contents(const Document& document, const Document& base, Diagnostics& diagnostics);
  Contents(const Contents&) = delete;
  Contents& operator=(const Contents&) = delete;

  Subject top_level() const { return {&schemas().front(), "", &top_level_, file_}; }
  /// Empty if the case has no such section.
  Subject section(std::string_view name) const;
  const std::vector<Subject>& routes() const { return routes_; }
  const std::vector<Subject>& elements() const { return elements_; }
  const Ids& ids() const { return ids_; }

 private:
  void sort_member(const Member& member);
  void sort_ids(const Schema& schema, const Member& kind);
  void register_ids(const Document& base);
  void refuse_unconnected(const Subject& element);
  void refuse_repeated_id(const Subject& element, const Model& first);

  const Document& document_;
  Diagnostics& diagnostics_;
  Location file_;
  Table top_level_, absent_;
  std::vector<Subject> routes_, elements_;
  Ids ids_;
};

}  // namespace surge
