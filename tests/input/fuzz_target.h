#pragma once

#include <cstddef>
#include <cstdint>

/// libFuzzer's entry point; see scripts/fuzz. It throws if an input breaks a promise of the
/// readers.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);
