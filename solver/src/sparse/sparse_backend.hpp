// The sparse back end: CHOLMOD on the whole system. It shares no arithmetic with the
// Schur back end, so each is a check on the other.
#pragma once

#include <memory>

#include "powereq/qp/kkt.hpp"

namespace powereq::qp {

std::unique_ptr<KktBackend> make_sparse_backend();

}  // namespace powereq::qp
