#include "tools/workbench/session.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <new>

#include "tools/case/words.hpp"
#include "tools/formats/text.hpp"
#include "tools/report/report.hpp"
#include "tools/results/export/export.hpp"
#include "tools/results/files/output_file.hpp"
#include "tools/workbench/editing/placement.hpp"
#include "tools/workbench/views/drawings.hpp"
#include "tools/workbench/views/forms.hpp"
#include "tools/workbench/views/new_main.hpp"
#include "tools/workbench/views/studies.hpp"
#include "tools/workbench/views/verdict.hpp"

namespace surge::workbench {
namespace {

struct Request {
  Session& session;
  Json words;

  std::string text(const char* key) const { return words.at(key); }
  double number(const char* key) const { return words.at(key); }
  std::size_t count(const char* key) const { return words.at(key); }
  KeyPath path(const char* key) const { return words.at(key); }
  OpenCase open() const { return {text("name"), text("text"), session.folder}; }
  Document document() const { return open().read().document; }
  RunOptions options() const { return {.threads = 1, .progress = session.progress}; }

  const Results& results() const {
    const std::string identity = fmt::format("{}\n{}", words.value("files", 0), text("text"));
    if (session.results && session.case_of_results == identity) return *session.results;
    session.results.reset();
    RunOptions with_notes = options();
    const Document resolved = open().resolved(with_notes.notes);
    session.results = run_case(resolved, with_notes);
    session.case_of_results = identity;
    return *session.results;
  }

  const RunResult& run() const {
    const std::vector<ScenarioResult>& all = results().scenarios;
    return all.at(std::ranges::find(all, text("scenario"), &ScenarioResult::name) - all.begin()).run;
  }
};

/// Finds the case among the files that were given, and what is wrong with it.
Json open_files(const Request& request) {
  const OpenCase open = case_among(request.path("names"), request.session.folder);
  Json view{{"name", open.name}, {"text", open.text}};
  try {
    if (open.name.empty()) return view;
    const Document document = resolve(open.read());
    build_scenarios(document, scenario_names(document), Purpose::steady);
  } catch (const InputError& error) {
    view["faults"] = errors_of(error);
  }
  return view;
}

/// The outline, and the form of what is selected if the case still has it.
Json describe_case(const Request& request) {
  const Document document = request.document();
  const std::vector<std::string> names = scenario_names(document);
  const std::string scenario =
      std::ranges::count(names, request.text("scenario")) ? request.text("scenario") : names[0];
  const KeyPath owner = request.path("owner");
  const auto has_owner = [&](const std::string& name) { return table_at(document, KeyPath{"scenario", name} + owner); };
  const bool exists = owner.size() < 2 || table_at(document, owner) || std::ranges::any_of(names, has_owner);
  return {{"outline", outline_of(document)},
          {"form", form_of(document, exists ? owner : KeyPath(), scenario, request.words.at("only_here"))}};
}

/// The rows of pasted cells, as the reader of tables takes them for this key.
Value rows_in(const Request& request, const KeyPath& path, Notes& notes) {
  const std::string name = "the pasted cells";
  write_file(request.session.output / name, request.text("cells"));
  const CaseFile file = parse_case(with_value("", path, {name}), request.text("name"), request.session.output);
  return *value_at(resolve(file, notes), path);
}

Json set_key(const Request& request) {
  const KeyPath path = request.path("path");
  std::string text = request.text("text");
  const Key* key = place_of(path).key;
  if (key != nullptr && key->type == Key::Type::rows) {  // the columns were chosen for the old table
    for (const Column& column : key->columns)
      text = without(text, KeyPath(path.begin(), path.end() - 1) + KeyPath{std::string(column.name) + "_column"});
  }
  if (request.words.contains("cells")) {
    Notes notes;
    text = with_key(text, path, rows_in(request, path, notes));
    return {{"text", text}, {"notes", notes.lines()}};
  }
  if (key == nullptr || trim(request.text("typed")).empty()) return {{"text", without(text, path)}};
  return {{"text", with_key(text, path, typed_value(*key, request.text("typed"), request.words.value("unit", "")))}};
}

Json add_owner(const Request& request) {
  const Document document = request.document();
  const KeyPath owner{request.text("kind"), unused_id(document, request.text("kind"))};
  return {{"text", with_new(request.text("text"), document, owner)}, {"owner", owner}};
}

Json remove_owner(const Request& request) {
  return {{"text", with_removed(request.text("text"), request.document(), request.path("owner"))}};
}

Json rename_owner(const Request& request) {
  const KeyPath owner = request.path("owner");
  return {{"text", with_id(request.text("text"), request.document(), owner, request.text("id"))},
          {"owner", KeyPath{owner.at(0), request.text("id")}}};
}

Json set_route(const Request& request) {
  Array via;
  for (const std::string& node : request.path("via")) via.push_back({node});
  return {{"text", with_value(request.text("text"), {"route", "chosen", "via"}, {via})}};
}

Json place_device(const Request& request) {
  const PlacedDevice placed =
      with_device(request.open(), request.text("device"), request.text("pipe"), request.number("chainage"));
  return {{"text", placed.text}, {"owner", placed.owner}};
}

Json move_device(const Request& request) {
  const Destination to{request.text("node"), request.text("pipe"), request.number("chainage"), request.number("rise")};
  return {{"text", with_device_moved(request.open(), request.text("scenario"), request.path("owner"), to)}};
}

Json run_view(const Request& request) {
  const Results& results = request.results();
  const report::Page page(results);
  Json view{{"verdict", verdict_view(results)}};
  for (const ScenarioResult& scenario : results.scenarios) {
    Json& one = view["scenarios"].emplace_back(scenario_view(results, scenario));
    one["routes"] = long_sections_of(page, scenario);
    one["plan"] = plan_of(results, scenario);
  }
  return view;
}

Json histories(const Request& request) {
  const RunResult& run = request.run();
  return request.words.contains("owner") ? histories_of(request.results(), run, request.path("owner"))
                                         : histories_at(request.results(), run, request.count("row"));
}

Json wave(const Request& request) {
  return wave_along(request.results(), request.run(), request.count("first"), request.count("count"));
}

Json save_tables(const Request& request) {
  const std::filesystem::path file = request.session.output / "tables.xlsx";
  export_workbook(request.results(), file);
  return {{"made", file.string()}};
}

Json answer_to(const Request& request) {
  using Handler = Json (*)(const Request&);
  static const std::map<std::string, Handler> handlers{
      {"open", open_files},
      {"new_main", [](const Request& it) { return new_main(it.words, it.session.folder); }},
      {"describe", describe_case},
      {"set", set_key},
      {"add", add_owner},
      {"remove", remove_owner},
      {"rename", rename_owner},
      {"route", set_route},
      {"place", place_device},
      {"move", move_device},
      {"run", run_view},
      {"histories", histories},
      {"wave", wave},
      {"size", [](const Request& it) { return size_view(it.open(), it.text("range"), it.options()); }},
      {"closure",
       [](const Request& it) {
         return closure_view(it.open(), it.text("valve"), it.words.at("stages"), it.options());
       }},
      {"protect", [](const Request& it) { return protect_view(it.open(), it.text("with"), it.options()); }},
      {"save_case",
       [](const Request& it) {
         return Json{{"text", it.open().with_tables_inside()}};
       }},
      {"save_report",
       [](const Request& it) {
         return Json{{"text", report_page(it.results())}};
       }},
      {"save_tables", save_tables},
  };
  return handlers.at(request.text("do"))(request);
}

Json answer_or_errors(Session& session, const std::string& request) {
  try {
    return answer_to({session, Json::parse(request)});
  } catch (const InputError& error) {
    return {{"errors", errors_of(error)}};
  } catch (const std::bad_alloc&) {
    return {{"errors", errors_of({{}, "the browser has too little memory for this case", "run it with the command"})}};
  } catch (const std::exception& failure) {
    return {{"errors", errors_of({{}, failure.what(), ""})}};
  }
}

}  // namespace

std::string Session::answer(const std::string& request) {
  return answer_or_errors(*this, request).dump(-1, ' ', false, Json::error_handler_t::replace);
}

}  // namespace surge::workbench

const char* workbench_answer(const char* request, void (*progress)(double share)) {
  static surge::workbench::Session session{.folder = "/case", .output = "/tmp", .progress = progress};
  static std::string answer;
  answer = session.answer(request);
  return answer.c_str();
}
