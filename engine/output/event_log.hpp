#pragma once

#include <map>
#include <set>
#include <string>
#include <utility>

#include "engine/network/network.hpp"
#include "engine/output/run_result.hpp"

namespace surge {

/// Takes what the elements report into a result's events and notes.
class EventLog final : public Log {
 public:
  explicit EventLog(RunResult& result) : result_(result) {}

  /// Itself, as the log of this element at this time.
  Log& of(const PlacedElement& placed, double time) {
    placed_ = &placed;
    time_ = time;
    return *this;
  }

  void event(EventType type, const Message& what) override;
  void warn(const Message& message) override { note(NoteType::warning, message); }
  void assume(const Message& message) override { note(NoteType::assumption, message); }
  void slam(const Slam& slam) override;
  [[noreturn]] void refuse(std::string_view key, const Message& message, const std::string& remedy) override;

 private:
  std::string address() const { return address_of(placed_->kind, placed_->id); }
  void note(NoteType type, const Message& message);

  RunResult& result_;
  const PlacedElement* placed_ = nullptr;
  double time_ = 0;
  std::map<std::pair<const PlacedElement*, EventType>, int> counts_;
  std::map<const PlacedElement*, std::size_t> slam_rows_;
  std::set<std::pair<const PlacedElement*, std::string>> noted_;
};

}  // namespace surge
