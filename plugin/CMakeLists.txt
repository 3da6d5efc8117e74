# The plugin needs symbols and headers that only some builds of Gmsh offer; see docs/plugin.md.
if(NOT Gmsh_PRIVATE_INCLUDE_DIR OR Gmsh_VERSION VERSION_GREATER_EQUAL 4.9)
  message(WARNING "The plugin is not built: it needs Gmsh 4.8 and its private headers.")
  return()
endif()

find_package(Eigen3 3.3 REQUIRED NO_MODULE)  # the private headers include it

confmap_add_library(plugin plugin.cpp host.cpp)
target_link_libraries(confmap_plugin PUBLIC confmap::gmsh)
target_include_directories(confmap_plugin SYSTEM PRIVATE ${Gmsh_PRIVATE_INCLUDE_DIR})
target_link_libraries(confmap_plugin PRIVATE Eigen3::Eigen)
# Gmsh keeps a pointer into the library, which must therefore never be unloaded.
target_link_options(confmap_plugin PRIVATE LINKER:-z,nodelete)

add_executable(confmap_launcher launcher.cpp)
set_target_properties(confmap_launcher PROPERTIES OUTPUT_NAME confmap-gmsh)
target_link_libraries(confmap_launcher PRIVATE confmap::plugin Eigen3::Eigen)
target_include_directories(confmap_launcher SYSTEM PRIVATE ${Gmsh_PRIVATE_INCLUDE_DIR})
target_include_directories(confmap_launcher PRIVATE ${PROJECT_SOURCE_DIR}/src)
confmap_set_warnings(confmap_launcher)

add_dependencies(confmap_fronts confmap_launcher)
