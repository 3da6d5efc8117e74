confmap_add_test(fmm SOURCES sums_test.cpp LIBRARIES confmap::core)
