#include "fmm/memory.h"

#include <algorithm>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace confmap::detail {
namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20;

std::size_t alignment_for(std::size_t bytes) {
  return bytes >= huge_page / 2 ? huge_page : cache_line;
}

std::size_t round_up(std::size_t bytes, std::size_t unit) {
  return (bytes + unit - 1) / unit * unit;
}

}  // namespace

void* allocate_large(std::size_t bytes) {
  const std::size_t alignment = alignment_for(bytes);
  const std::size_t whole = round_up(bytes, alignment);
  void* memory = ::operator new (whole, std::align_val_t{alignment});
#ifdef MADV_HUGEPAGE
  // Only advice: where it is refused, ordinary pages serve.
  if (alignment == huge_page) madvise(memory, whole, MADV_HUGEPAGE);
#endif
  return memory;
}

void free_large(void* memory, std::size_t bytes) noexcept {
  ::operator delete (memory, std::align_val_t{alignment_for(bytes)});
}

Arena::Arena(std::size_t expected_bytes)
    : chunk_bytes_(alignment_for(expected_bytes) == huge_page
                       ? round_up(expected_bytes / 4, huge_page)
                       : expected_bytes / 4) {}

std::byte* Arena::allocate(std::size_t bytes) {
  bytes = round_up(bytes, cache_line);
  const std::lock_guard<std::mutex> lock(mutex_);
  if (bytes > left_) {
    const std::size_t size = std::max(bytes, chunk_bytes_);
    std::unique_ptr<std::byte, Release> chunk(static_cast<std::byte*>(allocate_large(size)),
                                              {size});
    chunks_.push_back(std::move(chunk));
    next_ = chunks_.back().get();
    left_ = size;
  }
  left_ -= bytes;
  next_ += bytes;
  return next_ - bytes;
}

}  // namespace confmap::detail
