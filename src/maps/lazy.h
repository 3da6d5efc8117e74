#pragma once

#include <atomic>
#include <mutex>
#include <optional>

namespace confmap::detail {

/// A value that is made when it is first needed, by one thread. If that throws, the next try starts
/// afresh.
template <typename T>
class Lazy {
 public:
  template <typename Make>
  const T& get(const Make& make) const {
    if (!ready_.load(std::memory_order_acquire)) {
      const std::lock_guard lock(mutex_);
      if (!value_) value_.emplace(make());
      ready_.store(true, std::memory_order_release);
    }
    return *value_;
  }

 private:
  mutable std::atomic<bool> ready_{false};
  mutable std::mutex mutex_;
  mutable std::optional<T> value_;
};

}  // namespace confmap::detail
