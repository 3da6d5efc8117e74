confmap_add_test(gmsh
  SOURCES
    model_reader_test.cpp
    runtime_test.cpp
  LIBRARIES confmap::gmsh)
