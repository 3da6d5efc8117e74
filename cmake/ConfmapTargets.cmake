# Settings that every target of the project shares.
include(GNUInstallDirs)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
set(CMAKE_ARCHIVE_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)

function(confmap_set_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${CONFMAP_WERROR}>:-Werror>)
endfunction()

# Most of the time that a file takes to compile or to lint goes to the standard headers, so the
# checks that build everything once more set CMAKE_UNITY_BUILD. A library then has one unit for each
# directory, and the file-local names within a directory must differ.
function(confmap_unite_by_directory target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  get_target_property(base ${target} SOURCE_DIR)
  foreach(source IN LISTS sources)
    cmake_path(ABSOLUTE_PATH source BASE_DIRECTORY ${base})
    cmake_path(GET source PARENT_PATH directory)
    cmake_path(GET directory FILENAME group)
    set_source_files_properties(${source} TARGET_DIRECTORY ${target} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# confmap_add_library(<name>) makes libconfmap_<name>.so, known to users as confmap::<name>.
function(confmap_add_library name)
  add_library(confmap_${name} SHARED ${ARGN})
  add_library(confmap::${name} ALIAS confmap_${name})
  set_target_properties(confmap_${name} PROPERTIES
    EXPORT_NAME ${name} VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
  target_compile_features(confmap_${name} PUBLIC cxx_std_17)
  target_include_directories(confmap_${name}
    PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
           $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
    PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_compile_options(confmap_${name} PRIVATE -fno-semantic-interposition -fno-math-errno)
  confmap_set_warnings(confmap_${name})
endfunction()

# confmap_add_test(<name> SOURCES ... LIBRARIES ...) makes the GoogleTest program test_<name>.
# Tests may include private headers. They spend their time in the library, so they compile at -O0.
# ONE_PROCESS makes the whole program one CTest test, for programs that are slow to start.
function(confmap_add_test name)
  cmake_parse_arguments(ARG "ONE_PROCESS" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(test_${name} ${ARG_SOURCES})
  target_include_directories(test_${name}
    PRIVATE ${PROJECT_SOURCE_DIR}/src ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE ${ARG_LIBRARIES} GTest::gtest_main)
  target_compile_options(test_${name} PRIVATE -O0)
  set_target_properties(test_${name} PROPERTIES UNITY_BUILD OFF)
  target_compile_definitions(test_${name} PRIVATE CONFMAP_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  confmap_set_warnings(test_${name})
  if(ARG_ONE_PROCESS)
    add_test(NAME ${name} COMMAND test_${name})
    set_tests_properties(${name} PROPERTIES LABELS ${name} TIMEOUT 600)
  else()
    gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                         PROPERTIES LABELS ${name} TIMEOUT 600)
  endif()
endfunction()
