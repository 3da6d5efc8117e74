#include "gmsh/collar/borrowed_model.h"

#include <gmsh.h>

namespace confmap::detail::collar {
namespace {

double option(const std::string& name) {
  double value = 0;
  gmsh::option::getNumber(name, value);
  return value;
}

}  // namespace

EntityMesh::EntityMesh(int dimension, int tag) : dimension(dimension), tag(tag) {
  gmsh::model::mesh::getNodes(nodes, coordinates, parameters, dimension, tag);
  if (parameters.size() != dimension * nodes.size()) parameters.clear();
  gmsh::model::mesh::getElements(types, elements, element_nodes, dimension, tag);
}

BorrowedModel::BorrowedModel(bool all_quadrilaterals) {
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities);
  for (const auto& [dimension, tag] : entities) {
    meshes_.emplace_back(dimension, tag);
    gmsh::model::getVisibility(dimension, tag, visible_.emplace_back());
  }

  // Recombination algorithms 2 and 3 are 0 and 1 at twice the size, followed by subdivision.
  const double recombination = option("Mesh.RecombinationAlgorithm");
  const bool full_quad = recombination == 2 || recombination == 3;
  const bool halves = option("Mesh.SubdivisionAlgorithm") == 1;
  subdivides_ = all_quadrilaterals || full_quad || halves;
  if (full_quad) options_.emplace_back("Mesh.RecombinationAlgorithm", recombination - 2);
  if (subdivides_ && !halves) {
    options_.emplace_back("Mesh.MeshSizeFactor", 2 * option("Mesh.MeshSizeFactor"));
    if (all_quadrilaterals) options_.emplace_back("Mesh.RecombineAll", 1);
  }
  options_.emplace_back("Mesh.SubdivisionAlgorithm", 0);
  options_.emplace_back("Mesh.ElementOrder", 1);
  options_.emplace_back("Mesh.MeshOnlyEmpty", 0);
  options_.emplace_back("Mesh.MeshOnlyVisible", 1);
}

BorrowedModel::~BorrowedModel() {
  const ErrorLog no_throwing;
  gmsh::model::mesh::clear();
  for (std::size_t k = 0; k < meshes_.size(); ++k) {
    const EntityMesh& mesh = meshes_[k];
    gmsh::model::setVisibility({{mesh.dimension, mesh.tag}}, visible_[k]);
    if (mesh.nodes.empty()) continue;
    gmsh::model::mesh::addNodes(mesh.dimension, mesh.tag, mesh.nodes, mesh.coordinates,
                                mesh.parameters);
  }
  for (const EntityMesh& mesh : meshes_) {
    if (mesh.types.empty()) continue;
    gmsh::model::mesh::addElements(mesh.dimension, mesh.tag, mesh.types, mesh.elements,
                                   mesh.element_nodes);
  }
}

std::string BorrowedModel::generate(const std::vector<int>& surfaces, bool curves) {
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, 1);
  gmsh::model::setVisibility(entities, curves ? 1 : 0);
  gmsh::model::getEntities(entities, 2);
  gmsh::model::setVisibility(entities, 0);
  for (const int tag : surfaces) gmsh::model::setVisibility({{2, tag}}, 1);
  const ErrorLog log;
  gmsh::model::mesh::generate(surfaces.empty() ? 1 : 2);
  const std::vector<std::string> errors = log.errors();
  return errors.empty() ? "" : errors.front();
}

GuestCurve::GuestCurve(int surface) : surface_(surface), tag_(gmsh::model::addDiscreteEntity(1)) {
  gmsh::vectorpair entities;
  gmsh::model::mesh::getEmbedded(2, surface, entities);
  for (const auto& [dimension, tag] : entities) {
    if (dimension == 1) embedded_.push_back(tag);
  }
  gmsh::model::mesh::removeEmbedded({{2, surface}}, 1);
  gmsh::model::mesh::embed(1, {tag_}, 2, surface);
}

GuestCurve::~GuestCurve() {
  const ErrorLog no_throwing;
  gmsh::model::mesh::clear();
  gmsh::model::mesh::removeEmbedded({{2, surface_}}, 1);
  gmsh::model::mesh::embed(1, embedded_, 2, surface_);
  gmsh::model::removeEntities({{1, tag_}});
}

}  // namespace confmap::detail::collar
