#pragma once

#include <map>
#include <string>

#include "tools/formats/layers.hpp"
#include "tools/formats/tables/table.hpp"

namespace surge {

/// Reads the stations that a case writes on a pipe as that pipe's survey has them, before the survey's name is lost.
class SurveyStations {
 public:
  void add(const WrittenElement& pipe, const csv::Stationing& stationing);
  bool empty() const { return surveys_.empty(); }
  /// Gives each of the element's stations its unit. One that the survey says nothing about stays as it is.
  void add_units(const WrittenElement& element, Diagnostics& diagnostics) const;

 private:
  std::map<std::pair<std::string, std::string>, csv::Stationing> surveys_;  ///< by scenario and pipe
};

}  // namespace surge
