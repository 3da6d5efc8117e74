#include "cli/progress.h"

#include <unistd.h>

#include <chrono>
#include <cstdio>

namespace confmap::detail {

ProgressLine::ProgressLine() {
  if (isatty(STDERR_FILENO) != 0) thread_ = std::thread([this] { show(); });
}

ProgressLine::~ProgressLine() {
  if (!thread_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    done_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void ProgressLine::set(const std::string& text) {
  const std::lock_guard lock(mutex_);
  text_ = text;
}

void ProgressLine::show() {
  using namespace std::chrono;
  constexpr const char* wipe = "\r\033[K";
  const auto start = steady_clock::now();
  bool shown = false;
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, milliseconds(shown ? 200 : 500), [this] { return done_; })) {
    const duration<double> elapsed = steady_clock::now() - start;
    std::fprintf(stderr, "%s%s (%.1f s)", wipe, text_.c_str(), elapsed.count());
    shown = true;
  }
  if (shown) std::fputs(wipe, stderr);
}

}  // namespace confmap::detail
