// The two back ends, and the choice between them.
#pragma once

#include <memory>

#include "powereq/qp/kkt.hpp"
#include "sparse/sparse_backend.hpp"

namespace powereq::qp {

std::unique_ptr<KktBackend> make_schur_backend();

/// The back end that the system's options ask for, ready to factor.
std::unique_ptr<KktBackend> analysed_backend(const KktSystem& system);

}  // namespace powereq::qp
