#include <confmap/error.h>

#include <csignal>
#include <iostream>

#include "cli/commands.h"
#include "gmsh/report.h"

int main(int argc, char** argv) {
  using namespace confmap::detail;
  std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size is an error like a full disk
  std::ios::sync_with_stdio(false);
  try {
    const std::optional<Arguments> arguments = parse_arguments(argc, argv);
    if (!arguments) return 0;
    const std::vector<std::string> notes = run_command(*arguments, std::cout);
    if (!std::cout.flush()) throw confmap::InputError("cannot write to standard output");
    for (const std::string& note : notes) std::cerr << "confmap: note: " << note << '\n';
    return 0;
  } catch (const std::exception& error) {
    std::cerr << "confmap: error: " << describe(error) << '\n';
    return exit_status(error);
  }
}
