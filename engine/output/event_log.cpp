#include "engine/output/event_log.hpp"

#include <fmt/core.h>

#include "engine/core/errors.hpp"

namespace surge {

void EventLog::event(EventType type, const Message& what) {
  // A valve may chatter, but each of a station's cycles is of interest.
  const bool operates = type == EventType::trigger || type == EventType::start || type == EventType::stop;
  const int most_listed = operates ? 1000 : 20;
  int& count = counts_[{placed_, type}];
  if (count == most_listed) return;
  Event& event = result_.events.emplace_back(Event{time_, placed_->kind, placed_->id, type, what});
  if (++count == most_listed) event.what += Message(" (for the {}th time; later ones are not listed)", most_listed);
}

/// An element may say the same at each closure, but counts once among those that the note is about.
void EventLog::note(NoteType type, const Message& message) {
  if (noted_.emplace(placed_, message.text()).second) result_.notes.add(type, address(), message);
}

void EventLog::slam(const Slam& slam) {
  const SlamRow row{placed_->kind, placed_->id, time_, slam.head, slam.reverse_velocity, slam.deceleration};
  const auto [place, first] = slam_rows_.emplace(placed_, result_.slams.size());
  if (first) {
    result_.slams.push_back(row);
  } else if (SlamRow& kept = result_.slams[place->second]; row.rank() < kept.rank()) {
    kept = row;
  }
}

void EventLog::refuse(std::string_view key, const Message& message, const std::string& remedy) {
  throw Refusal(key.empty() ? address() : fmt::format("{}.{}", address(), key), message, remedy);
}

}  // namespace surge
