confmap_add_test(geometry SOURCES curve_test.cpp boundary_test.cpp LIBRARIES confmap::core)
