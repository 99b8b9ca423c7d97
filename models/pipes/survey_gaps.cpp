#include "models/pipes/survey_gaps.hpp"

#include <algorithm>
#include <vector>

namespace surge {
namespace {

/// m. A station's own pipework may be modelled apart from the survey.
constexpr double longest_station = 100;

struct SurveyedPipe {
  double start, end;  ///< chainages
  const Item* item;
};

}  // namespace

void warn_about_survey_gaps(std::span<const Item> items, const Network& network, Notes& notes) {
  std::vector<SurveyedPipe> surveyed;
  auto next_pipe = network.pipes.begin();
  for (const Item& item : items) {
    if (item.model->family != Family::pipe) continue;
    const Curve& profile = (next_pipe++)->profile;
    if (item.readable && item.fields.has("profile") && !profile.empty())
      surveyed.push_back({profile.front().x, profile.back().x, &item});
  }
  std::ranges::stable_sort(surveyed, {}, &SurveyedPipe::start);
  const SurveyedPipe* furthest = nullptr;
  for (const SurveyedPipe& pipe : surveyed) {
    if (furthest != nullptr && pipe.start > furthest->end + longest_station &&
        pipe.item->fields.has("chainage_range") && furthest->item->fields.has("chainage_range")) {
      notes.warn(address_of("pipe", pipe.item->id),
                 Message("begins at chainage {:.1f}, but {} ends at chainage {:.1f}, and no pipe covers the survey "
                         "between them; check their chainage_range",
                         Figure{pipe.start, "m"}, address_of("pipe", furthest->item->id), Figure{furthest->end, "m"}));
    }
    if (furthest == nullptr || pipe.end > furthest->end) furthest = &pipe;
  }
}

}  // namespace surge
