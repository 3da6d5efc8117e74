# Belos with only the Teuchos libraries that it needs, as the target BelosCore::BelosCore. Trilinos's
# own package file would link most of Trilinos, and slow every start.
find_path(BelosCore_INCLUDE_DIR BelosMultiVec.hpp PATH_SUFFIXES trilinos)
set(_belos_variables BelosCore_INCLUDE_DIR)
set(_belos_libraries)
foreach(name belos teuchosnumerics teuchoscomm teuchosparameterlist teuchoscore)
  find_library(BelosCore_${name}_LIBRARY NAMES trilinos_${name} ${name})
  list(APPEND _belos_variables BelosCore_${name}_LIBRARY)
  list(APPEND _belos_libraries ${BelosCore_${name}_LIBRARY})
endforeach()

include(FindPackageHandleStandardArgs)
find_package_handle_standard_args(BelosCore REQUIRED_VARS ${_belos_variables})

if(BelosCore_FOUND AND NOT TARGET BelosCore::BelosCore)
  add_library(BelosCore::BelosCore INTERFACE IMPORTED GLOBAL)
  target_include_directories(BelosCore::BelosCore INTERFACE ${BelosCore_INCLUDE_DIR})
  target_link_libraries(BelosCore::BelosCore INTERFACE ${_belos_libraries})
  # Debian builds Teuchos with MPI, so its headers include mpi.h. MPI is never initialised.
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    target_include_directories(BelosCore::BelosCore INTERFACE ${MPI_CXX_INCLUDE_DIRS})
    target_compile_definitions(BelosCore::BelosCore INTERFACE ${MPI_CXX_COMPILE_DEFINITIONS})
    target_link_libraries(BelosCore::BelosCore INTERFACE ${MPI_CXX_LIBRARIES})
  endif()
endif()
