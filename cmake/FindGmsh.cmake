# Finds the Gmsh SDK. Gmsh_ROOT may name its prefix.
#
#   Gmsh::Gmsh                the library and gmsh.h
#   Gmsh_VERSION              the version of its API
#   Gmsh_PRIVATE_INCLUDE_DIR  the private headers, if they are installed (only the plugin needs them)
find_path(Gmsh_INCLUDE_DIR gmsh.h)
find_library(Gmsh_LIBRARY gmsh)
find_path(Gmsh_PRIVATE_INCLUDE_DIR PluginManager.h HINTS ${Gmsh_INCLUDE_DIR} PATH_SUFFIXES gmsh)
mark_as_advanced(Gmsh_INCLUDE_DIR Gmsh_LIBRARY Gmsh_PRIVATE_INCLUDE_DIR)

if(Gmsh_INCLUDE_DIR)
  file(STRINGS ${Gmsh_INCLUDE_DIR}/gmsh.h Gmsh_VERSION REGEX "#define GMSH_API_VERSION ")
  string(REGEX MATCH "[0-9.]+" Gmsh_VERSION "${Gmsh_VERSION}")
endif()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(Gmsh
  REQUIRED_VARS Gmsh_LIBRARY Gmsh_INCLUDE_DIR VERSION_VAR Gmsh_VERSION)

if(Gmsh_FOUND AND NOT TARGET Gmsh::Gmsh)
  add_library(Gmsh::Gmsh UNKNOWN IMPORTED GLOBAL)
  set_target_properties(Gmsh::Gmsh PROPERTIES
    IMPORTED_LOCATION ${Gmsh_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${Gmsh_INCLUDE_DIR})
endif()
