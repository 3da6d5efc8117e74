#pragma once

#include <confmap/error.h>
#include <gtest/gtest.h>

#include <functional>
#include <string>
#include <vector>

namespace confmap::testing {

/// Whether the action throws an InputError whose message holds each of these phrases.
inline ::testing::AssertionResult refuses(const std::function<void()>& action,
                                          const std::vector<std::string>& phrases) {
  try {
    action();
  } catch (const InputError& error) {
    for (const std::string& phrase : phrases) {
      if (std::string(error.what()).find(phrase) == std::string::npos) {
        return ::testing::AssertionFailure() << "no \"" << phrase << "\" in: " << error.what();
      }
    }
    return ::testing::AssertionSuccess();
  }
  return ::testing::AssertionFailure() << "nothing was refused";
}

}  // namespace confmap::testing
