// confmap-gmsh: Gmsh itself, with its API initialised and Plugin(ConformalMap) in it. The stock
// program does not initialise the API, so a plugin that uses it cannot run there.

#include <Context.h>
#include <GModel.h>
#include <GmshGlobal.h>
#include <GmshMessage.h>
#include <confmap/plugin.h>
#include <gmsh.h>

#include <csignal>

#include "host.h"

int main(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // so that a limit on file size is an error like a full disk
  new GModel();                   // Gmsh owns it, and gives it the first file's name
  gmsh::initialize(argc, argv);
  confmap_register_plugin();

  // The API throws on an error, where the program goes on.
  CTX& context = *CTX::instance();
  context.abortOnError = 0;
  if (context.batch == 0) return GmshFLTK(argc, argv);

  // Stop at once: Gmsh would go on to mesh by itself, and write that over the output file.
  confmap::detail::set_failure_handler(Msg::Exit);
  GmshBatch();
  gmsh::finalize();
  Msg::Exit(0);  // the status is 1 if Gmsh reported an error
}
