#pragma once

// The first touch of fresh memory costs more than the sums that fill it, above all in a virtual
// machine. Large arrays therefore ask for huge pages, which also speed up scattered reading.

#include <cstddef>
#include <memory>
#include <mutex>
#include <vector>

namespace confmap::detail {

constexpr std::size_t cache_line = 64;

/// Aligned to a cache line, and on huge pages if it is large and the system has them.
void* allocate_large(std::size_t bytes);
void free_large(void* memory, std::size_t bytes) noexcept;

template <class T>
struct LargeAllocator {
  using value_type = T;

  LargeAllocator() = default;
  template <class U>
  LargeAllocator(const LargeAllocator<U>&) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_large(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { free_large(memory, count * sizeof(T)); }

  bool operator==(const LargeAllocator&) const { return true; }
  bool operator!=(const LargeAllocator&) const { return false; }
};

template <class T>
using LargeVector = std::vector<T, LargeAllocator<T>>;

/// Hands out pieces of large chunks, to any thread, and frees them all together.
class Arena {
 public:
  explicit Arena(std::size_t expected_bytes);

  /// Whole cache lines, not initialised.
  std::byte* allocate(std::size_t bytes);

 private:
  struct Release {
    std::size_t bytes;
    void operator()(std::byte* chunk) const { free_large(chunk, bytes); }
  };

  std::mutex mutex_;
  std::vector<std::unique_ptr<std::byte, Release>> chunks_;
  std::size_t chunk_bytes_;
  std::byte* next_ = nullptr;
  std::size_t left_ = 0;
};

/// Starts to bring memory into the cache.
inline void prefetch(const void* memory, std::size_t bytes) {
  for (std::size_t i = 0; i < bytes; i += cache_line) {
    __builtin_prefetch(static_cast<const std::byte*>(memory) + i);
  }
}

}  // namespace confmap::detail
