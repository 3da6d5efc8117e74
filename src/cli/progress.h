#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace confmap::detail {

/// One line on standard error that tells what a long run is doing, and is wiped at the end. It
/// shows only on a terminal, and only after half a second.
class ProgressLine {
 public:
  ProgressLine();
  ~ProgressLine();
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;

  void set(const std::string& text);

 private:
  void show();

  std::mutex mutex_;
  std::condition_variable wake_;
  std::string text_;
  bool done_ = false;
  std::thread thread_;
};

}  // namespace confmap::detail
