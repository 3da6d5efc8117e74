confmap_add_library(gmsh
  elements.cpp
  runtime.cpp
  staged_file.cpp
)
target_link_libraries(confmap_gmsh PUBLIC confmap::core Gmsh::Gmsh PRIVATE OpenMP::OpenMP_CXX)
