// A grid around an ellipse, from the Gmsh SDK. Link to confmap::plugin.

#include <confmap/plugin.h>
#include <gmsh.h>

int main() {
  gmsh::initialize();
  confmap_register_plugin();

  gmsh::model::occ::addEllipse(0, 0, 0, 2, 1);
  gmsh::model::occ::synchronize();

  gmsh::plugin::setNumber("ConformalMap", "FirstHeight", 1e-3);
  gmsh::plugin::run("ConformalMap");
  gmsh::write("ellipse.msh");
  gmsh::finalize();
}
