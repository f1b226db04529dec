// Large arrays, and the refusal of problems that would not fit.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>
#include <span>
#include <vector>

namespace powereq {

/// Throws InputError, with the estimate, if `bytes` exceeds `limit` (0: `usable_memory`).
void require_memory(double bytes, double limit);

/// Zeroed numbers on a cache line, followed by slack so that a kernel may read a whole vector at
/// the end. Large ones take huge pages, which are first touched by the threads that use them.
template <class Number>
class BufferOf {
 public:
  BufferOf() = default;
  explicit BufferOf(std::size_t size);

  Number* data() { return data_; }
  const Number* data() const { return data_; }
  std::size_t size() const { return size_; }
  Number& operator[](std::size_t i) { return data_[i]; }
  Number operator[](std::size_t i) const { return data_[i]; }
  std::span<Number> span() { return {data_, size_}; }
  std::span<const Number> span() const { return {data_, size_}; }

 private:
  struct Free {
    void operator()(void* block) const { std::free(block); }
  };
  std::unique_ptr<void, Free> block_;
  Number* data_ = nullptr;
  std::size_t size_ = 0;
};

using Buffer = BufferOf<double>;

/// Asks for huge pages under an array that is about to be filled for the first time.
void prefer_huge_pages(void* data, std::size_t bytes);

template <class Vector>
void reserve_large(Vector& vector, std::size_t size) {
  vector.reserve(size);
  prefer_huge_pages(vector.data(), size * sizeof(typename Vector::value_type));
}

/// Zeros, on huge pages if there are many.
template <class T>
std::vector<T> large_vector(std::size_t size) {
  std::vector<T> vector;
  reserve_large(vector, size);
  vector.resize(size);
  return vector;
}

}  // namespace powereq
