target_sources(confmap_core PRIVATE format.cpp)
