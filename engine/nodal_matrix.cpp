#include "engine/nodal_matrix.hpp"

#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>
#include <algorithm>

#include "engine/basics.hpp"

namespace surge {
namespace {

constexpr int largest_dense = 24;

}  // namespace

/// LDL' while the matrix is symmetric; LU while a valve holds the head on one of its sides.
class NodalMatrix::Sparse {
 public:
  Sparse(int size, std::span<const std::array<int, 2>> couplings) : matrix_(size, size) {
    std::vector<Eigen::Triplet<double>> pattern;
    for (int i = 0; i < size; ++i) pattern.emplace_back(i, i, 0);
    for (const auto& [a, b] : couplings) {
      pattern.emplace_back(a, b, 0);
      pattern.emplace_back(b, a, 0);
    }
    matrix_.setFromTriplets(pattern.begin(), pattern.end());
    ldlt_.analyzePattern(matrix_);
  }

  std::size_t entries() const { return matrix_.nonZeros(); }
  int place(int row, int column) { return static_cast<int>(&matrix_.coeffRef(row, column) - matrix_.valuePtr()); }

  void solve(std::span<const double> values, std::span<double> right, bool symmetric) {
    std::ranges::copy(values, matrix_.valuePtr());
    if (symmetric) return solve_with(ldlt_, right);
    if (!lu_) {
      lu_ = std::make_unique<Eigen::SparseLU<Matrix>>();
      lu_->analyzePattern(matrix_);
    }
    solve_with(*lu_, right);
  }

 private:
  using Matrix = Eigen::SparseMatrix<double>;

  template <class Solver>
  void solve_with(Solver& solver, std::span<double> right) {
    solver.factorize(matrix_);
    if (solver.info() != Eigen::Success) return std::fill(right.begin(), right.end(), unknown);
    Eigen::Map<Eigen::VectorXd> vector(right.data(), matrix_.rows());
    solution_ = solver.solve(vector);
    vector = solution_;
  }

  Matrix matrix_;
  Eigen::VectorXd solution_;
  Eigen::SimplicialLDLT<Matrix> ldlt_;
  std::unique_ptr<Eigen::SparseLU<Matrix>> lu_;
};

NodalMatrix::NodalMatrix(int size, std::span<const std::array<int, 2>> couplings) : size_(size) {
  if (size > largest_dense) sparse_ = std::make_unique<Sparse>(size, couplings);
  values_.resize(sparse_ ? sparse_->entries() : static_cast<std::size_t>(size) * size);
}

NodalMatrix::NodalMatrix(NodalMatrix&&) noexcept = default;
NodalMatrix& NodalMatrix::operator=(NodalMatrix&&) noexcept = default;
NodalMatrix::~NodalMatrix() = default;

int NodalMatrix::place(int row, int column) const {
  return sparse_ ? sparse_->place(row, column) : row * size_ + column;
}

void NodalMatrix::solve(std::span<double> right, bool symmetric) {
  if (sparse_) return sparse_->solve(values_, right, symmetric);
  solve_dense(right);
}

/// Flow is conserved, so each column's diagonal outweighs the rest of it and no pivoting is needed.
void NodalMatrix::solve_dense(std::span<double> right) {
  const std::ptrdiff_t n = size_;
  double* a = values_.data();
  for (std::ptrdiff_t k = 0; k < n; ++k) {
    const double inverse = a[k * n + k] = 1 / a[k * n + k];
    for (std::ptrdiff_t i = k + 1; i < n; ++i) {
      if (a[i * n + k] == 0) continue;
      const double factor = a[i * n + k] * inverse;
      for (std::ptrdiff_t j = k + 1; j < n; ++j) a[i * n + j] -= factor * a[k * n + j];
      right[i] -= factor * right[k];
    }
  }
  for (std::ptrdiff_t i = n - 1; i >= 0; --i) {
    for (std::ptrdiff_t j = i + 1; j < n; ++j) right[i] -= a[i * n + j] * right[j];
    right[i] *= a[i * n + i];
  }
}

}  // namespace surge
