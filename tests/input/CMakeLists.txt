confmap_add_test(input SOURCES coordinates_test.cpp fuzz_target.cpp LIBRARIES confmap::core)
