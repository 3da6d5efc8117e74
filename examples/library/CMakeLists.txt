add_executable(example_airfoil airfoil.cpp)
target_link_libraries(example_airfoil PRIVATE confmap::gmsh)
