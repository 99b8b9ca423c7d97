#include "tools/formats/epanet/epanet.hpp"

#include <fmt/core.h>

#include "engine/core/errors.hpp"
#include "engine/steady/steady.hpp"
#include "tools/case/scenario.hpp"
#include "tools/case/size_limits.hpp"
#include "tools/case/words.hpp"
#include "tools/formats/epanet/controls.hpp"
#include "tools/formats/epanet/energy.hpp"
#include "tools/formats/epanet/remarks.hpp"
#include "tools/formats/epanet/translate.hpp"

namespace surge {
namespace epanet {
namespace {

constexpr int most_rounds = 20;

void add_heading(const Sections& sections, const Options& options, const Location& file, Document& document) {
  if (const std::vector<Row>& title = sections.rows("TITLE"); !title.empty()) {
    document.set("title", {std::string(trim(title.front().line())), title.front().where()});
  }
  if (options.us_units) document.set("units", {std::string("US"), file});
}

/// EPANET has no wave speed, so a default is supplied: see note_supplied_settings.
void add_settings(const Location& file, Document& document) {
  Table& settings = document.table("settings", file);
  settings.set("wave_speed", {std::string("1200 m/s"), file});
  settings.set("loss_constants", {std::string("epanet"), file});
  settings.set("allow_odd_values", {true, file});
  settings.set("allow_start_below_vapour", {true, file});
}

void add_fluid(const Options& options, const Location& file, Document& document) {
  const auto or_file = [&](const Location& where) { return where.source ? where : file; };
  constexpr double water_viscosity = 1.1e-5;            // ft2/s
  constexpr double water_density = 144 * psi_per_foot;  // lb/ft3
  constexpr double pounds_per_cubic_foot = pound / cubic_foot;
  const bool us = options.us_units, relative = options.viscosity > 1e-3;
  const FileUnit density = us ? FileUnit{"lb/ft3"} : FileUnit{"kg/m3", pounds_per_cubic_foot};
  const FileUnit viscosity = us ? FileUnit{"ft2/s"} : FileUnit{"m2/s", relative ? foot * foot : 1};
  Table& fluid = document.table("fluid", file);
  fluid.set("density",
            quantity(water_density * options.specific_gravity, density, or_file(options.specific_gravity_at)));
  fluid.set("viscosity",
            quantity(options.viscosity * (relative ? water_viscosity : 1), viscosity, or_file(options.viscosity_at)));
}

std::size_t count_curve_rows(const Project& project) {
  std::size_t rows = 0;
  for (const Link& link : project.links.all) {
    for (const CurveRows* curve : {link.curve, link.efficiency_curve}) rows += curve != nullptr ? curve->size() : 0;
  }
  return rows;
}

Document to_document(const Sections& sections, const Project& project, const Location& file) {
  Document document;
  add_heading(sections, project.options, file, document);
  add_settings(file, document);
  add_fluid(project.options, file, document);
  add_elements(project, document);
  return document;
}

/// Solves and switches links in turn, as EPANET does, until none changes. The last solution is kept for the runs.
Document switch_links(const Sections& sections, const Project& project, Controls& controls, const Location& file,
                      Notes& notes) {
  Document document = to_document(sections, project, file);
  if (!controls.need_solution()) return document;
  // An error here only gives a warning, since a case over this network may correct it. If not, it recurs in the run.
  std::string_view trouble = "the network cannot be solved as its file has it";
  try {
    for (int round = 0; round < most_rounds; ++round) {
      const Network network = build_scenario(document, "base", Purpose::steady).network;
      const System system(network);
      Notes unshown;
      SteadyState steady = solve_steady(system, unshown);
      if (!controls.react_to(system, steady)) {
        file.source->solved = std::make_shared<SteadyState>(std::move(steady));
        return document;
      }
      document = to_document(sections, project, file);
    }
    trouble = "they switch on and off without end";
  } catch (const InputError&) {
  } catch (const Refusal&) {
  } catch (const Failure&) {
  }
  notes.warn("", fmt::format("links that EPANET switches by pressure or flow may be in another state: {}; set the "
                             "links in the case",
                             trouble));
  return document;
}

Document import_network(const std::shared_ptr<const Source>& source, WideBlanks blanks, Notes& notes) {
  Sections sections(source, blanks);
  Project project = read_project(sections);
  Controls controls(sections, project, notes);
  sections.throw_errors();
  read_efficiencies(sections, project, notes);
  check_row_count(count_curve_rows(project), {source});
  Document document = switch_links(sections, project, controls, {source}, notes);
  note_elements(project, notes);
  note_omissions(sections, controls, *source, notes);
  return document;
}

}  // namespace
}  // namespace epanet

bool looks_like_epanet(const Source& source) {
  using epanet::has_section;
  return has_section(source.text, {"JUNCTIONS"}) ||
         (has_section(source.text, {"RESERVOIRS", "TANKS"}) && has_section(source.text, {"PIPES", "PUMPS", "VALVES"}));
}

/// To EPANET a wide blank is a letter. A file that cannot be read so may have been typed with them between its fields.
Document read_epanet(std::shared_ptr<const Source> source, Notes& notes) {
  const auto read = [&](epanet::WideBlanks blanks) {
    Notes found;
    Document document = epanet::import_network(source, blanks, found);
    notes.append(found);
    return document;
  };
  try {
    return read(epanet::WideBlanks::in_ids);
  } catch (const InputError& first) {
    if (!epanet::has_wide_blank(source->text)) throw;
    try {
      return read(epanet::WideBlanks::between_fields);
    } catch (const InputError& second) {
      throw InputError((first.diagnostics().size() < second.diagnostics().size() ? first : second).diagnostics());
    }
  }
}

}  // namespace surge
