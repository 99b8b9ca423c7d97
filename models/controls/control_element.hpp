#pragma once

#include <utility>
#include <vector>

#include "models/controls/targets.hpp"
#include "models/controls/watch.hpp"
#include "models/laws/residuals.hpp"

namespace surge {

/// A trigger or a controller: it watches a series and moves its targets, and takes no flow.
template <class Derived>
class ControlElement : public Cloneable<Derived>, protected Control {
 public:
  Dual residual(const Iterate& iterate) const override { return shut(iterate); }
  bool passive() const override { return true; }
  Control* control() override { return this; }

 protected:
  ControlElement(Watch watch, std::vector<Target> targets) : watch_(std::move(watch)), targets_(std::move(targets)) {}

  void connect(std::span<const std::unique_ptr<Element>> elements) override {
    watch_.connect(elements);
    for (Target& target : targets_) target.element = elements[target.index].get();
  }
  double watched(const Readings& now) const override { return watch_.value(now); }

  Watch watch_;
  std::vector<Target> targets_;
};

}  // namespace surge
