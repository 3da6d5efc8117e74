#include "fmm/plane_partition.h"

#include <algorithm>

#include "fmm/parallel.h"

namespace confmap::detail {
namespace {

/// The work for a point in a leaf, counted in near sources. More makes points dearer and the set-up
/// cheaper.
constexpr int leaf_budget = 256;
constexpr int multipole_cost = 64;

/// Ends the division at sources that coincide at the origin, where rounding would not.
constexpr double least_relative_size = 0x1p-90;

}  // namespace

class PlanePartition::Builder {
 public:
  /// A cell whose quarters are still to be built.
  struct Job {
    Cell* cell;
    Square square;
    Expansion local;
    std::vector<int> near;
  };

  Builder(const SourceTree& tree, double least_half, std::vector<int> near)
      : tree_(tree), least_half_(least_half), near_(std::move(near)) {}

  /// Builds the top of the tree, down to cells that have at most `sources` sources near them.
  std::vector<Job> start(Cell& root, const Square& square, int sources) {
    job_sources_ = sources;
    grow(root, square, nullptr, 0);
    return std::move(jobs_);
  }

  void finish(const Job& job) { divide(*job.cell, job.square, job.local, 0); }

 private:
  static Disc disc_around(const Square& square) {
    return {square.center, std::sqrt(2.0) * square.half};
  }

  /// The clusters that the cell's ancestors left over are those from `first` on in near_.
  void grow(Cell& cell, const Square& square, const Field* parent, std::size_t first) {
    const Disc disc = disc_around(square);
    const std::size_t last = near_.size();
    far_.clear();
    for (std::size_t i = first; i < last; ++i) tree_.sift(near_[i], disc, far_, near_);
    Expansion local;
    tree_.form_local(parent, disc, far_, local.data());

    const int budget = is_divisible(square) ? leaf_budget : std::numeric_limits<int>::max();
    if (list_near(square, last, budget)) {
      cell.leaf = make_leaf(disc, local);
    } else if (job_sources_ > 0 && sources_near(last) <= job_sources_) {
      jobs_.push_back({&cell, square, local, {near_.begin() + last, near_.end()}});
    } else {
      divide(cell, square, local, last);
    }
    near_.resize(last);
  }

  void divide(Cell& cell, const Square& square, const Expansion& local, std::size_t first) {
    const Field field = tree_.local_field(disc_around(square), local.data());
    const double half = square.half / 2;
    cell.quarters = std::make_unique<std::array<Cell, 4>>();
    for (int i = 0; i < 4; ++i) {
      const Point step(i % 2 == 0 ? half : -half, i / 2 == 0 ? half : -half);
      grow((*cell.quarters)[i], {square.center + step, half}, &field, first);
    }
  }

  /// Whether the centres of the quarters would be exact.
  bool is_divisible(const Square& square) const {
    const double extent = std::max(std::abs(square.center.real()), std::abs(square.center.imag()));
    return square.half > std::max(least_half_, 4 * epsilon * extent);
  }

  int sources_near(std::size_t first) const {
    int count = 0;
    for (std::size_t i = first; i < near_.size(); ++i) count += tree_[near_[i]].run.size();
    return count;
  }

  /// Fills runs_ and fields_, and gives up when they cost more than the budget.
  bool list_near(const Square& square, std::size_t first, int budget) {
    runs_.clear();
    fields_.clear();
    for (std::size_t i = first; i < near_.size() && budget >= 0; ++i) {
      list_cluster(square, near_[i], budget);
    }
    return budget >= 0;
  }

  void list_cluster(const Square& square, int index, int& budget) {
    if (budget < 0) return;
    const Cluster& cluster = tree_[index];
    const Point offset = cluster.disc.center - square.center;
    const double gap = length({std::max(0.0, std::abs(offset.real()) - square.half),
                               std::max(0.0, std::abs(offset.imag()) - square.half)});
    const bool large = cluster.run.size() > multipole_cost;
    if (large && tree_.truncation().converges(cluster.disc.radius, gap)) {
      fields_.push_back(tree_.multipole(index, gap));
      budget -= multipole_cost;
    } else if (large && !cluster.is_leaf()) {
      list_cluster(square, cluster.first_child, budget);
      list_cluster(square, cluster.first_child + 1, budget);
    } else {
      append_run(runs_, cluster.run);
      budget -= cluster.run.size();
    }
  }

  std::unique_ptr<Leaf> make_leaf(const Disc& disc, const Expansion& local) {
    auto leaf = std::make_unique<Leaf>();
    leaf->local.assign(local.begin(), local.begin() + tree_.truncation().blocks());
    fields_.push_back(tree_.local_field(disc, leaf->local.data()));
    leaf->runs = runs_;
    leaf->fields = fields_;
    return leaf;
  }

  const SourceTree& tree_;
  double least_half_;
  int job_sources_ = 0;
  std::vector<Job> jobs_;
  std::vector<int> near_;  ///< A stack with one list for each level down to the current cell.
  std::vector<FarCluster> far_;
  std::vector<Run> runs_;
  std::vector<Field> fields_;
};

PlanePartition::PlanePartition(const SourceTree& tree) {
  const Cluster& all = tree[0];
  // Rounding the centre moves it by at most half / 8, so the root's multipole expansion converges
  // everywhere outside the square.
  const double reach = std::max({all.disc.radius / tree.truncation().max_ratio(),
                                 64 * epsilon * length(all.disc.center), 1e-30});
  const double half = std::exp2(std::ceil(std::log2(1.25 * reach)));
  const Point steps = all.disc.center / (half / 4);
  square_ = {Point(std::round(steps.real()), std::round(steps.imag())) * (half / 4), half};
  outside_.fields = {tree.multipole(0, 0.875 * half)};

  const double least_half = least_relative_size * half;
  const int job_sources = tree.threads() > 1 ? all.run.size() / (4 * tree.threads()) : 0;
  const auto jobs = Builder(tree, least_half, {0}).start(root_, square_, job_sources);
  parallel_for(jobs.size(), tree.threads(),
               [&](std::size_t i) { Builder(tree, least_half, jobs[i].near).finish(jobs[i]); });
}

Neighborhood PlanePartition::around(Point z) const {
  double x = square_.center.real();
  double y = square_.center.imag();
  double half = square_.half;
  if (!(std::abs(z.real() - x) <= half && std::abs(z.imag() - y) <= half)) {
    return {outside_.runs, outside_.fields};
  }
  // Signs instead of comparisons: branches on the quarter could not be predicted.
  const Cell* cell = &root_;
  while (cell->quarters) {
    const double dx = z.real() - x;
    const double dy = z.imag() - y;
    half /= 2;
    x += std::copysign(half, dx);
    y += std::copysign(half, dy);
    cell = &(*cell->quarters)[int{std::signbit(dx)} + 2 * int{std::signbit(dy)}];
  }
  return {cell->leaf->runs, cell->leaf->fields};
}

}  // namespace confmap::detail
