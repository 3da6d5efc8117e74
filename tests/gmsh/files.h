#pragma once

#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>

namespace confmap::testing {

inline std::string data_file(const std::string& name) {
  return CONFMAP_SOURCE_DIR "/tests/data/" + name;
}

/// A directory that lasts as long as a test.
class TemporaryDirectory {
 public:
  TemporaryDirectory() {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
  }
  ~TemporaryDirectory() {
    std::error_code ignored;
    std::filesystem::remove_all(path_, ignored);
  }
  TemporaryDirectory(const TemporaryDirectory&) = delete;
  TemporaryDirectory& operator=(const TemporaryDirectory&) = delete;

  std::string path(const std::string& name) const { return path_ + "/" + name; }

  /// Returns the file's path.
  std::string write(const std::string& name, const std::string& text) const {
    std::ofstream(path(name)) << text;
    return path(name);
  }

 private:
  std::string path_ = std::filesystem::temp_directory_path() / "confmap-test-XXXXXX";
};

}  // namespace confmap::testing
