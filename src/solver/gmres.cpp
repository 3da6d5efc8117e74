// The only file that includes Belos, whose headers are slow to compile.
#include "solver/gmres.h"

#include <confmap/error.h>

#include <BelosLinearProblem.hpp>
#include <BelosMultiVec.hpp>
#include <BelosOperator.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <algorithm>
#include <memory>
#include <mutex>
#include <random>

#include "solver/dense.h"

namespace confmap::detail {
namespace {

using BelosVectors = Belos::MultiVec<double>;
using Coefficients = Teuchos::SerialDenseMatrix<int, double>;

/// Debian's Belos has no complex scalars, so a density is a real vector of twice the length. Belos
/// asks for its whole Krylov basis at once; a column takes memory only when it is first used.
class Vectors final : public BelosVectors {
 public:
  Vectors(std::size_t nodes, int count) : nodes_(nodes), columns_(count) {
    for (auto& column : columns_) column = std::make_shared<Density>();
  }

  static const Vectors& of(const BelosVectors& other) { return static_cast<const Vectors&>(other); }

  Density& density(int k) const {
    columns_[k]->resize(nodes_);
    return *columns_[k];
  }

  BelosVectors* Clone(int count) const override { return new Vectors(nodes_, count); }
  BelosVectors* CloneCopy() const override { return (new Vectors(*this))->detached(); }
  BelosVectors* CloneCopy(const std::vector<int>& index) const override {
    return view(index)->detached();
  }
  BelosVectors* CloneViewNonConst(const std::vector<int>& index) override { return view(index); }
  const BelosVectors* CloneView(const std::vector<int>& index) const override {
    return view(index);
  }
  std::ptrdiff_t GetGlobalLength() const override { return static_cast<std::ptrdiff_t>(size()); }
  int GetNumberVecs() const override { return static_cast<int>(columns_.size()); }

  void MvTimesMatAddMv(double alpha, const BelosVectors& a, const Coefficients& b,
                       double beta) override {
    const std::vector<const double*> sources = of(a).all();
    std::vector<double> factors(sources.size());
    for (int k = 0; k < GetNumberVecs(); ++k) {
      scale(k, beta);
      for (int j = 0; j < a.GetNumberVecs(); ++j) factors[j] = alpha * b(j, k);
      add_combination(sources.data(), factors.data(), sources.size(), size(), reals(k));
    }
  }
  void MvAddMv(double alpha, const BelosVectors& a, double beta, const BelosVectors& b) override {
    for (int k = 0; k < GetNumberVecs(); ++k) {
      const double* x = of(a).reals(k);
      const double* y = of(b).reals(k);
      std::transform(x, x + size(), y, reals(k),
                     [=](double p, double q) { return alpha * p + beta * q; });
    }
  }
  void MvScale(double alpha) override {
    for (int k = 0; k < GetNumberVecs(); ++k) scale(k, alpha);
  }
  void MvScale(const std::vector<double>& alpha) override {
    for (int k = 0; k < GetNumberVecs(); ++k) scale(k, alpha[k]);
  }
  void MvTransMv(double alpha, const BelosVectors& a, Coefficients& b) const override {
    for (int k = 0; k < GetNumberVecs(); ++k) {
      for (int j = 0; j < a.GetNumberVecs(); ++j) {
        b(j, k) = alpha * inner_product(of(a).reals(j), reals(k), size());
      }
    }
  }
  void MvDot(const BelosVectors& a, std::vector<double>& b) const override {
    for (int k = 0; k < GetNumberVecs(); ++k)
      b[k] = inner_product(of(a).reals(k), reals(k), size());
  }
  void MvNorm(std::vector<double>& norms, Belos::NormType type) const override {
    if (type != Belos::TwoNorm) throw Error("GMRES asked for a norm other than the 2-norm");
    MvDot(*this, norms);
    for (double& norm : norms) norm = std::sqrt(norm);
  }
  void SetBlock(const BelosVectors& a, const std::vector<int>& index) override {
    for (std::size_t k = 0; k < index.size(); ++k) *columns_[index[k]] = *of(a).columns_[k];
  }
  void MvRandom() override {
    std::minstd_rand random(1);
    for (int k = 0; k < GetNumberVecs(); ++k) {
      std::generate_n(reals(k), size(),
                      [&] { return std::generate_canonical<double, 30>(random); });
    }
  }
  void MvInit(double alpha) override {
    for (int k = 0; k < GetNumberVecs(); ++k) std::fill_n(reals(k), size(), alpha);
  }
  void MvPrint(std::ostream& out) const override { out << size() << " x " << columns_.size(); }

 private:
  std::size_t size() const { return 2 * nodes_; }
  double* reals(int k) const { return reinterpret_cast<double*>(density(k).data()); }

  std::vector<const double*> all() const {
    std::vector<const double*> pointers(columns_.size());
    for (int k = 0; k < GetNumberVecs(); ++k) pointers[k] = reals(k);
    return pointers;
  }

  void scale(int k, double factor) {
    if (factor == 1) return;
    for (Point& value : density(k)) value = factor == 0 ? 0 : value * factor;
  }

  Vectors* view(const std::vector<int>& index) const {
    auto* result = new Vectors(nodes_, 0);
    for (const int k : index) result->columns_.push_back(columns_[k]);
    return result;
  }

  Vectors* detached() {
    for (auto& column : columns_) column = std::make_shared<Density>(*column);
    return this;
  }

  std::size_t nodes_;
  std::vector<std::shared_ptr<Density>> columns_;
};

class Operator final : public Belos::Operator<double> {
 public:
  explicit Operator(const LinearOperator& apply) : apply_(apply) {}

  void Apply(const BelosVectors& x, BelosVectors& y, Belos::ETrans) const override {
    for (int k = 0; k < x.GetNumberVecs(); ++k) {
      const Density& in = Vectors::of(x).density(k);
      Density& out = Vectors::of(y).density(k);
      // Belos begins by applying the operator to the initial guess, which is zero.
      if (std::all_of(in.begin(), in.end(), [](Point value) { return value == 0.0; })) {
        out = in;
      } else {
        apply_(in.data(), out.data());
      }
    }
  }

 private:
  const LinearOperator& apply_;
};

}  // namespace

Density gmres(const LinearOperator& apply, const Density& rhs, double reduction, int& iterations) {
  using Problem = Belos::LinearProblem<double, BelosVectors, Belos::Operator<double>>;
  using Solver = Belos::PseudoBlockGmresSolMgr<double, BelosVectors, Belos::Operator<double>>;
  constexpr std::size_t basis_bytes = 800'000'000;

  // Belos keeps its timers in unguarded globals.
  static std::mutex mutex;
  const std::lock_guard lock(mutex);

  const auto x = Teuchos::rcp(new Vectors(rhs.size(), 1));
  const auto b = Teuchos::rcp(new Vectors(rhs.size(), 1));
  const double norm =
      std::sqrt(inner_product(reinterpret_cast<const double*>(rhs.data()),
                              reinterpret_cast<const double*>(rhs.data()), 2 * rhs.size()));
  if (!std::isfinite(norm)) throw AccuracyError("the integral equation broke down");
  if (norm == 0) return rhs;
  std::transform(rhs.begin(), rhs.end(), b->density(0).begin(), [&](Point v) { return v / norm; });

  // Most solves end within the short basis, which is quicker to set up.
  for (const std::size_t wanted : {100, 1000}) {
    const int basis = static_cast<int>(std::min(
        {wanted, 2 * rhs.size(), std::max<std::size_t>(20, basis_bytes / (16 * rhs.size()))}));
    const auto problem = Teuchos::rcp(new Problem(Teuchos::rcp(new Operator(apply)), x, b));
    problem->setProblem();
    const auto parameters = Teuchos::rcp(new Teuchos::ParameterList);
    parameters->set("Num Blocks", basis);
    parameters->set("Maximum Iterations", static_cast<int>(wanted));
    parameters->set("Maximum Restarts", 50);
    parameters->set("Convergence Tolerance", reduction);
    parameters->set("Implicit Residual Scaling", "None");
    parameters->set("Orthogonalization", "DGKS");
    Solver solver(problem, parameters);
    try {
      const bool converged = solver.solve() == Belos::Converged;
      iterations += solver.getNumIters();
      if (converged) break;
    } catch (const Belos::BelosError&) {
      throw AccuracyError("GMRES broke down on the integral equation");
    }
  }
  for (Point& value : x->density(0)) value *= norm;
  return std::move(x->density(0));
}

}  // namespace confmap::detail
