#pragma once

#include "tools/case/document.hpp"
#include "tools/formats/epanet/project.hpp"

namespace surge::epanet {

/// Adds the project's nodes, links and outlets to a case, in the file's own units.
void add_elements(const Project& project, Document& document);

/// A number to 12 figures, which drops the round-off of a sum or a product, with its unit if it has one.
Value quantity(double number, const FileUnit& unit, Location where);

}  // namespace surge::epanet
