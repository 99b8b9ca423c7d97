#pragma once

#include <string>
#include <vector>

#include "engine/network/control.hpp"
#include "models/framework/model.hpp"

namespace surge {

/// A pump, a valve or an outlet that a trigger or a controller moves.
struct Target {
  std::string address;
  int index;  ///< in the network's elements
  Element* element = nullptr;

  Actuator& actuator() const { return *element->actuator(); }
};

/// The key `target`.
Key target_key(std::string_view meaning);
/// The elements that the key names. One that is not in use is left out, with a note. A name is rejected unless `suits`
/// holds for its kind; the error says what it `takes`, such as "a pump".
std::vector<Target> read_targets(Fields& fields, Builder& builder, bool (*suits)(const Traits&),
                                 std::string_view takes);

}  // namespace surge
