#pragma once

#include <stdexcept>

#include "engine/network/element.hpp"

namespace surge::testing {

/// For calling an element outside a run: fixed readings, and a log that keeps nothing.
struct Surroundings final : Readings, Log {
  double head(int /*node*/) const override { return 50; }
  double flow(int /*node*/) const override { return 0.07; }
  double element_flow(int /*element*/) const override { return 0.07; }
  double pipe_flow(int /*pipe*/, int /*side*/) const override { return 0.07; }
  void event(EventType /*type*/, const Message& /*what*/) override {}
  void warn(const Message& /*message*/) override {}
  void assume(const Message& /*message*/) override {}
  [[noreturn]] void refuse(std::string_view /*key*/, const Message& message, const std::string& /*remedy*/) override {
    throw std::runtime_error(message.text());
  }
};

}  // namespace surge::testing
