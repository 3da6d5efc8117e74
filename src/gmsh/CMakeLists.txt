confmap_add_library(gmsh
  actions.cpp
  elements.cpp
  gmsh.cpp
  mesh_files.cpp
  mesh_from_model.cpp
  mesh_to_model.cpp
  pipeline.cpp
  report.cpp
  runtime.cpp
  settings.cpp
  staged_file.cpp
  transform.cpp
  user_groups.cpp
  views.cpp
)
target_link_libraries(confmap_gmsh PUBLIC confmap::core Gmsh::Gmsh PRIVATE OpenMP::OpenMP_CXX)
