# A user's project. It fetches confmap if CONFMAP_URL is set, and otherwise finds it installed.
cmake_minimum_required(VERSION 3.21)
project(consumer LANGUAGES CXX)

if(CONFMAP_URL)
  include(FetchContent)
  set(CONFMAP_WITH_DEALII OFF)
  FetchContent_Declare(confmap GIT_REPOSITORY ${CONFMAP_URL} GIT_TAG main)
  FetchContent_MakeAvailable(confmap)
else()
  find_package(confmap REQUIRED COMPONENTS gmsh plugin)
endif()

add_executable(airfoil airfoil.cpp)
target_link_libraries(airfoil PRIVATE confmap::gmsh)

add_executable(ellipse ellipse.cpp)
target_link_libraries(ellipse PRIVATE confmap::plugin)

if(TARGET confmap::dealii)
  add_executable(refine_ring refine_ring.cpp)
  target_link_libraries(refine_ring PRIVATE confmap::dealii)
endif()
