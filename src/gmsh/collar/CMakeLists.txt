target_sources(confmap_gmsh PRIVATE
  assembly.cpp
  borrowed_model.cpp
  collar.cpp
  features.cpp
  fill.cpp
  fill_cells.cpp
  labels.cpp
  layer.cpp
  openings.cpp
  outline.cpp
  read_sketch.cpp
  room.cpp
  sketch.cpp
  spacing.cpp
  tips.cpp
)
