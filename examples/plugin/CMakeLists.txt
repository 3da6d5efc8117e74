add_executable(example_ellipse ellipse.cpp)
target_link_libraries(example_ellipse PRIVATE confmap::plugin)
