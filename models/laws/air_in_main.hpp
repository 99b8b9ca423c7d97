#pragma once

#include "engine/network/element.hpp"

// What air valves, outfalls and trapped air share.
namespace surge {

class Builder;
class Fields;
struct Key;

/// For an air valve or an outfall.
Key initial_water_level_key();
/// `unknown` if it is not given.
double read_initial_water_level(Fields& fields, const Builder& builder);

/// With `air_pockets = "point"`, this warns once when a pocket grows too large to be taken as a point.
class PocketSizeWarning {
 public:
  /// For the item being built. The limit is the pipe's volume on each side as far as the next low point, but at most a
  /// tenth of the pipe on each side.
  explicit PocketSizeWarning(const Builder& builder);

  void check(double air_volume, Log& log);

 private:
  double room_ = 0;  ///< m3
};

}  // namespace surge
