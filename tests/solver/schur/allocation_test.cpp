// Counts calls at the level of malloc, which `new`, `Buffer` and CHOLMOD all come down to.
#include <atomic>
#include <cerrno>
#include <cstdlib>

#include "common/memory.hpp"
#include "schur/schur_backend.hpp"
#include "support/problems.hpp"

namespace {
std::atomic<long> allocations = 0;
}

#ifdef __has_feature
#if __has_feature(address_sanitizer) || __has_feature(thread_sanitizer)
#define SANITIZER_OWNS_MALLOC
#endif
#endif

#if defined(SANITIZER_OWNS_MALLOC) || defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
extern "C" int __sanitizer_install_malloc_and_free_hooks(void (*)(const volatile void*, size_t),
                                                         void (*)(const volatile void*));
const bool counting =
    __sanitizer_install_malloc_and_free_hooks([](const volatile void*, size_t) { ++allocations; },
                                              [](const volatile void*) {}) != 0;
#elif defined(__GLIBC__)
extern "C" {
void* __libc_malloc(size_t);
void* __libc_calloc(size_t, size_t);
void* __libc_realloc(void*, size_t);
void* __libc_memalign(size_t, size_t);

void* malloc(size_t size) noexcept { return ++allocations, __libc_malloc(size); }
void* calloc(size_t nmemb, size_t size) noexcept {
  return ++allocations, __libc_calloc(nmemb, size);
}
void* realloc(void* ptr, size_t size) noexcept { return ++allocations, __libc_realloc(ptr, size); }
void* aligned_alloc(size_t alignment, size_t size) noexcept {
  return ++allocations, __libc_memalign(alignment, size);
}
int posix_memalign(void** memptr, size_t alignment, size_t size) noexcept {
  *memptr = aligned_alloc(alignment, size);
  return *memptr ? 0 : ENOMEM;
}
}
const bool counting = true;
#else
const bool counting = false;
#endif

namespace powereq::qp {
namespace {

class Allocations : public ::testing::Test {
 protected:
  void SetUp() override {
    if (!counting) GTEST_SKIP() << "malloc cannot be counted with this C library";
  }

  /// From the starting point to the last iteration.
  static long while_iterating(const char* sample, Options options = {}) {
    long first = -1, last = -1;
    options.threads = 2;
    options.on_iteration = [&](const Iteration& iteration) {
      (iteration.number == 0 ? first : last) = allocations;
      return true;
    };
    const Result result = solve(planted_sample(sample).problem, options);
    EXPECT_EQ(result.status, Status::optimal);
    EXPECT_GT(result.iterations, 4);
    return last - first;
  }
};

TEST_F(Allocations, AreNoneInAnIteration) {
  for (const char* sample : {"banded chains", "dense terms in blocks", "heavy fill", "light fill"})
    EXPECT_EQ(while_iterating(sample), 0) << sample;
}

/// The Schur back end, with a fault in each factorisation.
class Wasteful : public KktBackend {
 public:
  explicit Wasteful(void (*waste)()) : waste_(waste) {}

  std::string name() const override { return "wasteful"; }
  void analyse(const KktSystem& system) override { schur_.analyse(system); }
  bool factor(std::span<const double> diagonal) override {
    waste_();
    return schur_.factor(diagonal);
  }
  void solve(std::span<double> vector) override { schur_.solve(vector); }

 private:
  void (*waste_)();
  SchurBackend schur_;
};

TEST_F(Allocations, OfEveryKindWouldBeSeen) {
  struct alignas(64) Aligned {
    double value;
  };
  const auto count = [](void (*waste)()) {
    return while_iterating("banded chains",
                           {.make_backend = [=] { return std::make_unique<Wasteful>(waste); }});
  };
  EXPECT_EQ(count([] {}), 0);
  EXPECT_GT(count([] { const Buffer buffer(1); }), 4);
  EXPECT_GT(count([] { const std::vector<double> vector(1); }), 4);
  EXPECT_GT(count([] { const std::vector<Aligned> vector(1); }), 4);
}

}  // namespace
}  // namespace powereq::qp
