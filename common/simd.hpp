// Kernels are written once, as templates on the vector width, and compiled for each instruction
// set. The processor picks one at run time, so one binary runs on any x86-64.
#pragma once

namespace powereq {

/// Arrays that kernels read in whole vectors are padded to a multiple of this many doubles.
inline constexpr int widest_vector = 8;

constexpr int padded(int count) {
  return (count + widest_vector - 1) / widest_vector * widest_vector;
}

// These take values, where std::min and std::max take references that stop loops from vectorising.
constexpr double smaller(double a, double b) { return a < b ? a : b; }
constexpr double larger(double a, double b) { return a > b ? a : b; }

/// These may lie at the address of any double. `auto` and template arguments lose that attribute.
template <int Width>
struct VectorOf;
template <>
struct VectorOf<2> {
  using Type [[gnu::vector_size(16), gnu::aligned(8), gnu::may_alias]] = double;
};
template <>
struct VectorOf<4> {
  using Type [[gnu::vector_size(32), gnu::aligned(8), gnu::may_alias]] = double;
};
template <>
struct VectorOf<8> {
  using Type [[gnu::vector_size(64), gnu::aligned(8), gnu::may_alias]] = double;
};

template <int Width>
struct Simd {
  static constexpr int width = Width;
  using Vector = typename VectorOf<Width>::Type;

  static Vector& at(double* address) { return *reinterpret_cast<Vector*>(address); }
  static const Vector& at(const double* address) {
    return *reinterpret_cast<const Vector*>(address);
  }

  static double sum(const Vector& vector) {
    if constexpr (Width == 2) {
      return vector[0] + vector[1];
    } else {
      using Half = Simd<Width / 2>;
      const double* values = reinterpret_cast<const double*>(&vector);
      return Half::sum(Half::at(values) + Half::at(values + Half::width));
    }
  }
};

/// Doubles in the vectors that kernels use: the processor's widest, unless `limit_vector_width`
/// has lowered it.
int vector_width();

/// Lets tests and benchmarks run the narrower kernels. Not for use while a solver runs.
void limit_vector_width(int width);

#if defined(__x86_64__)
// `flatten` inlines the kernel and all that it calls, which compiles it for this target.
template <class Kernel>
[[gnu::target("avx512f,avx512dq,avx512vl,avx512bw,avx2,fma"), gnu::flatten]] auto run_avx512(
    const Kernel& kernel) {
  return kernel(Simd<8>{});
}

template <class Kernel>
[[gnu::target("avx2,fma"), gnu::flatten]] auto run_avx2(const Kernel& kernel) {
  return kernel(Simd<4>{});
}
#endif

/// Calls `kernel` with the `Simd` type of this processor.
template <class Kernel>
auto vectorised(const Kernel& kernel) {
#if defined(__x86_64__)
  const int width = vector_width();
  if (width == 8) return run_avx512(kernel);
  if (width == 4) return run_avx2(kernel);
#endif
  return kernel(Simd<2>{});
}

}  // namespace powereq
