#include "tools/cli/commands.hpp"
#include "tools/cli/program.hpp"

int main(int argc, char** argv) {
  return surge::cli::run_program("surgeline", surge::cli::all_commands(), {argv + 1, argv + argc});
}
