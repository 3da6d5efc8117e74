#pragma once

#include <cstddef>

// The limits on input, as stated in docs/inputs.md.

namespace confmap::detail {

/// Beyond these, products of coordinates overflow or underflow.
constexpr double max_coordinate = 1e50;
constexpr double min_boundary_size = 1e-50;

/// Smooth pieces in one boundary, and so also its curves.
constexpr std::size_t max_segments = 1'000'000;

/// Pairs of segments whose boxes overlap.
constexpr std::size_t max_overlaps = 20'000'000;
constexpr std::size_t max_overlaps_per_segment = 100;

/// Calls of the function that defines one curve.
constexpr std::size_t max_function_calls = 50'000'000;

constexpr std::size_t max_coordinate_file_bytes = std::size_t{16} << 20;
constexpr std::size_t max_coordinate_lines = 250'000;

}  // namespace confmap::detail
