#pragma once

#include <stdexcept>
#include <string>
#include <utility>

#include "engine/core/message.hpp"

namespace surge {

/// The solver or the disk failed.
struct Failure : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The user stopped the run.
struct Interrupted : std::runtime_error {
  Interrupted() : std::runtime_error("interrupted") {}
};

/// The system cannot run as described: a summit above the grade line, say. The case layer finds the address's line.
struct Refusal : std::runtime_error {
  Refusal(std::string at, const Message& why, std::string advice)
      : std::runtime_error(why.text()), address(std::move(at)), message(why), remedy(std::move(advice)) {}

  std::string address;  ///< `kind.id` or `kind.id.key`
  Message message;
  std::string remedy;
};

}  // namespace surge
