#include "gmsh/runtime.h"

#include <confmap/gmsh.h>
#include <gmsh.h>
#include <gtest/gtest.h>

#include <cmath>

#include "gmsh/files.h"

namespace confmap::detail {
namespace {

using testing::data_file;
using testing::TemporaryDirectory;

std::size_t curve_count() {
  gmsh::vectorpair curves;
  gmsh::model::getEntities(curves, 1);
  return curves.size();
}

std::string open_error(const std::string& path) {
  try {
    const ScratchModel scratch;
    open_model(path);
  } catch (const InputError& error) {
    return error.what();
  }
  return "";
}

TEST(GmshRuntime, LeavesTheHostsGmshAndModelAsTheyWere) {
  EXPECT_FALSE(gmsh_is_initialized());
  {
    const GmshRuntime host;
    open_model(data_file("cases/triangle.geo"));
    {
      const GmshRuntime guest;
      const ScratchModel scratch;
      open_model(data_file("cases/square.geo"));
      EXPECT_EQ(curve_count(), 4);
    }
    EXPECT_EQ(curve_count(), 3);
  }
  EXPECT_FALSE(gmsh_is_initialized());
}

TEST(GmshRuntime, NamesTheLineOfAScriptErrorAndStillOpensFilesAfterIt) {
  const GmshRuntime runtime;
  const TemporaryDirectory directory;
  const std::string message =
      open_error(directory.write("bad.geo", "Point(1) = {0, 0, 0};\nLine(1) = {1 2};\n"));
  EXPECT_NE(message.find("line 2"), std::string::npos) << message;
  EXPECT_NE(open_error(directory.path("absent.geo")).find("No such file"), std::string::npos);
  EXPECT_NE(open_error(directory.write("blank.geo", "")).find("empty"), std::string::npos);

  open_model(data_file("cases/square.geo"));
  EXPECT_EQ(curve_count(), 4);
}

TEST(GmshLibrary, ReadsAFileAndTheCurrentModelSideBySide) {
  EXPECT_THROW(read_boundary(), InputError);
  const GmshRuntime host;
  gmsh::model::occ::addCircle(1, 2, 0, 3);
  gmsh::model::occ::synchronize();

  EXPECT_NEAR(make_map(data_file("cases/ellipse.geo")).capacity(), 1.5, 1e-10);
  EXPECT_NEAR(read_boundary().diameter(), 6, 1e-2);
  Options options;
  options.center = Point(1, 2);
  EXPECT_NEAR(make_map(options).conformal_radius(), 3, 1e-9);
}

TEST(GmshLibrary, AWrittenGridIsInputAgain) {
  const TemporaryDirectory directory;
  Options options;
  options.grid.around = 16;
  options.grid.radial = 4;
  write_mesh(make_mesh(data_file("cases/square.geo"), options), directory.path("grid.msh"));
  EXPECT_FALSE(gmsh_is_initialized());

  options.curves = "wall";
  const double capacity = std::pow(std::tgamma(0.25), 2) / (4 * std::pow(M_PI, 1.5));
  EXPECT_NEAR(make_map(directory.path("grid.msh"), options).capacity(), capacity, 1e-10);
}

}  // namespace
}  // namespace confmap::detail
