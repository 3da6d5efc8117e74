#pragma once

// Which of a model's curves the user means. Nothing here calls Gmsh.

#include <confmap/boundary.h>

#include <map>
#include <string>
#include <vector>

#include "gmsh/model_elements.h"

namespace confmap::detail {

/// By curve tag. A curve that is not listed is loose.
using CurveUses = std::map<int, CurveUse>;

CurveUse use_of(const CurveUses& uses, int tag);

/// "curve 3" or "curves 1, 2, 5", cut short if there are many.
std::string list_curves(std::vector<int> tags);

/// The curves that bound the region when the user names none. What is left out, other than an outer
/// loop, is told in `notes`. Throws InputError with the choices if there are several.
std::vector<Curve> choose_curves(std::vector<Curve> curves, const CurveUses& uses, Side side,
                                 std::vector<std::string>& notes);

/// Any open chain could be a crack. This refuses one that was plainly meant as a loop: it bounds a
/// surface, or its ends almost meet.
void check_loops_are_closed(const Boundary& boundary, const CurveUses& uses);

}  // namespace confmap::detail
