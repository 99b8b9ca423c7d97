#pragma once

#include <span>
#include <string_view>

namespace surge::fuzz {

/// Gives any bytes to one of the readers. It may refuse them with an InputError, which `run` swallows; any other
/// exception is a fault. No target opens a file.
struct Target {
  std::string_view name;
  void (*read)(std::string_view bytes);

  void run(std::string_view bytes) const;
};

std::span<const Target> targets();

}  // namespace surge::fuzz
