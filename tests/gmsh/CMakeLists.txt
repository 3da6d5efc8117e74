confmap_add_test(gmsh
  SOURCES
    runtime_test.cpp
  LIBRARIES confmap::gmsh)
