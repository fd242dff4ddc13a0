#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "uscan/fs/file_task.h"

namespace uscan::fs {

// Tells a file's content from any that it had before or will have, without opening it.
struct FileVersion {
  FileId id;
  std::array<int64_t, 5> size_and_times;

  std::string_view bytes() const { return {reinterpret_cast<const char*>(this), sizeof *this}; }
};

// Nothing for what is not a regular file, or was changed so lately that another change might get the same time.
std::optional<FileVersion> version_of(const FileTask& file);

}  // namespace uscan::fs
