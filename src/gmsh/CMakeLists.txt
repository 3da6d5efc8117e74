confmap_add_library(gmsh
  runtime.cpp
)
target_link_libraries(confmap_gmsh PUBLIC confmap::core Gmsh::Gmsh PRIVATE OpenMP::OpenMP_CXX)
