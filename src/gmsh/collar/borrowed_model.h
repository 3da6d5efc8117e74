#pragma once

#include <cstddef>
#include <list>
#include <vector>

#include "gmsh/runtime.h"

namespace confmap::detail::collar {

/// The mesh of one entity, as Gmsh's API gives and takes it.
struct EntityMesh {
  EntityMesh(int dimension, int tag);

  int dimension;
  int tag;
  std::vector<std::size_t> nodes;
  std::vector<double> coordinates;
  std::vector<double> parameters;
  std::vector<int> types;
  std::vector<std::vector<std::size_t>> elements;
  std::vector<std::vector<std::size_t>> element_nodes;
};

/// Lets the current Gmsh model be meshed in parts and at first order for a while, and then gives it
/// back its mesh, its options and what was visible in it.
class BorrowedModel {
 public:
  explicit BorrowedModel(bool all_quadrilaterals);
  ~BorrowedModel();
  BorrowedModel(const BorrowedModel&) = delete;
  BorrowedModel& operator=(const BorrowedModel&) = delete;

  /// Whether Gmsh's cells are meant to be cut into quadrilaterals, for the caller or for the
  /// model's own options. Gmsh cannot do it, since the layers' nodes must stay where they are.
  bool subdivides() const { return subdivides_; }

  /// Meshes these surfaces, and the curves unless the caller has given them edges. Returns Gmsh's
  /// first error, or nothing.
  static std::string generate(const std::vector<int>& surfaces, bool curves);

 private:
  std::vector<EntityMesh> meshes_;
  std::vector<int> visible_;
  std::list<ScopedOption> options_;
  bool subdivides_ = false;
};

/// A discrete curve that is the only one embedded in a surface for a while.
class GuestCurve {
 public:
  explicit GuestCurve(int surface);
  ~GuestCurve();
  GuestCurve(const GuestCurve&) = delete;
  GuestCurve& operator=(const GuestCurve&) = delete;

  int tag() const { return tag_; }

 private:
  int surface_;
  std::vector<int> embedded_;
  int tag_;
};

}  // namespace confmap::detail::collar
