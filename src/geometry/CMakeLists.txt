target_sources(confmap_core PRIVATE
  boundary.cpp box_tree.cpp breaks.cpp crossing.cpp curve.cpp diameter.cpp faces.cpp fitting.cpp
  format.cpp joining.cpp locator.cpp region.cpp sampler.cpp segment.cpp spline.cpp twins.cpp)
