// Values as bytes, between processes that run the same build.
#pragma once

#include <chrono>
#include <cstdint>
#include <cstring>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "powereq/error.hpp"

namespace powereq::studies {

/// `wire(a, b)` writes or reads, so one list of values serves both ends and they cannot disagree.
/// A struct needs a `carry_members`; see carried.hpp.
class Wire {
 public:
  Wire() = default;
  /// Reads `bytes`, which must outlive it.
  explicit Wire(std::string_view bytes) : unread_(bytes), reads_(true) {}

  template <class... Values>
  void operator()(Values&&... values) {
    // Only a wire that writes is given constants, and it changes nothing.
    (carry(const_cast<std::remove_cvref_t<Values>&>(values)), ...);
  }

  template <class Value>
  Value read() {
    Value value{};
    carry(value);
    return value;
  }

  std::string take_written() { return std::move(written_); }

 private:
  template <class T>
  static constexpr bool is_plain =
      std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_same_v<T, std::chrono::sys_seconds>;

  void require(std::uint64_t bytes) const {
    if (bytes > unread_.size()) throw InputError("a study's task or reply is cut short");
  }

  void copy(void* data, std::size_t bytes) {
    if (bytes == 0) return;
    if (reads_) {
      require(bytes);
      std::memcpy(data, unread_.data(), bytes);
      unread_.remove_prefix(bytes);
    } else {
      written_.append(static_cast<const char*>(data), bytes);
    }
  }

  template <class T>
  void carry(T& value) {
    if constexpr (is_plain<T>) {
      copy(&value, sizeof value);
    } else if constexpr (requires { value.resize(0); }) {
      std::uint64_t size = value.size();
      carry(size);
      if (reads_) require(size), value.resize(size);
      if constexpr (is_plain<typename T::value_type>) {
        copy(value.data(), size * sizeof(typename T::value_type));
      } else {
        for (auto& item : value) carry(item);
      }
    } else {
      carry_members(*this, value);
    }
  }

  template <class T>
  void carry(std::optional<T>& value) {
    bool is_set = value.has_value();
    carry(is_set);
    if (reads_) value = is_set ? std::optional(T{}) : std::nullopt;
    if (is_set) carry(*value);
  }

  template <class First, class Second>
  void carry(std::pair<First, Second>& pair) {
    (*this)(pair.first, pair.second);
  }

  template <class Key, class Value>
  void carry(std::map<Key, Value>& map) {
    std::uint64_t size = map.size();
    carry(size);
    if (reads_) {
      for (map.clear(); size > 0; --size) map.insert(read<std::pair<Key, Value>>());
    } else {
      for (auto& [key, value] : map) (*this)(key, value);
    }
  }

  std::string written_;
  std::string_view unread_;
  bool reads_ = false;
};

}  // namespace powereq::studies
