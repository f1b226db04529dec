#include "data/definiteness.hpp"

#include <cmath>
#include <numeric>

#include "data/entries.hpp"
#include "kkt/backends.hpp"
#include "tuning/convexity.hpp"

namespace powereq::qp {

Definiteness::Definiteness(SparseMatrix matrix, const Options& options)
    : alone_{.cost = std::vector<double>(matrix.cols),
             .constraints = {0, matrix.cols, std::vector<int>(matrix.cols + 1)}},
      no_rows_{matrix.cols, 0},
      options_{.threads = options.threads, .memory_limit = options.memory_limit},
      system_{alone_, no_rows_, options_} {
  alone_.hessian = std::move(matrix);
  backend_ = analysed_backend(system_);
}

std::vector<double> Definiteness::times(const std::vector<double>& u,
                                        const std::vector<double>& shifts) const {
  std::vector<double> product(u.size());
  for (int j = 0; j < std::ssize(u); ++j)
    product[j] = compensated_dot(alone_.hessian, j, u.data()) + shifts[j] * u[j];
  return product;
}

// The back end mends a pivot that is only slightly negative, and then factors another matrix. The
// error of iterative refinement dies in all directions but the mended ones, so it shows them.
bool Definiteness::holds_with(const std::vector<double>& shifts) {
  if (!backend_->factor(shifts)) return false;
  std::vector<double> error(shifts.size());
  for (int j = 0; j < std::ssize(error); ++j)
    error[j] =
        std::sin(1.0 + j * (j + 1.0)) / std::sqrt(entry_at(alone_.hessian, j, j) + shifts[j]);
  std::vector<double> image = times(error, shifts);
  for (int step = 0; step < tuning::curvature_search_steps; ++step) {
    backend_->solve(image);
    for (size_t j = 0; j < error.size(); ++j) error[j] -= image[j];
    image = times(error, shifts);
    if (!(std::inner_product(error.begin(), error.end(), image.begin(), 0.0) >= 0)) return false;
  }
  return true;
}

}  // namespace powereq::qp
