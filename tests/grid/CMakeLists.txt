confmap_add_test(grid
  SOURCES bounded_test.cpp checks.cpp exterior_test.cpp mesh_test.cpp
  LIBRARIES confmap::core)
