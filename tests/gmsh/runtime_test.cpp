#include "gmsh/runtime.h"

#include <gmsh.h>
#include <gtest/gtest.h>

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

}  // namespace
}  // namespace confmap::detail
