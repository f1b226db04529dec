// Checks that bad input is refused in the right words.
#pragma once

#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "powereq/error.hpp"

namespace powereq::testing {

using Words = std::vector<std::string>;

inline ::testing::AssertionResult mentions(const std::string& message, const Words& words) {
  for (const std::string& word : words) {
    if (message.find(word) != std::string::npos) continue;
    return ::testing::AssertionFailure() << '"' << word << "\" is not in: " << message;
  }
  return ::testing::AssertionSuccess();
}

inline ::testing::AssertionResult one_mentions(const Words& messages, const Words& words) {
  std::string all;
  for (const std::string& message : messages) {
    if (mentions(message, words)) return ::testing::AssertionSuccess();
    all += message + '\n';
  }
  return ::testing::AssertionFailure() << "no message has all the words:\n" << all;
}

template <typename Action>
::testing::AssertionResult refuses(Action action, const Words& words) {
  try {
    action();
  } catch (const InputError& error) {
    return mentions(error.what(), words);
  }
  return ::testing::AssertionFailure() << "it was accepted";
}

}  // namespace powereq::testing

#define EXPECT_REFUSAL(statement, ...) \
  EXPECT_TRUE(powereq::testing::refuses([&] { statement; }, {__VA_ARGS__}))
