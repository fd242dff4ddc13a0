#pragma once

#include <fcntl.h>

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "uscan/base/count_budget.h"
#include "uscan/base/descriptor.h"
#include "uscan/base/file_id.h"
#include "uscan/fs/io_options.h"
#include "uscan/model/provenance.h"

namespace uscan::fs {

// What stat said of the opened descriptor. This size and type are the ones that count.
struct FileInfo {
  FileId id{};
  uint64_t size = 0;
  bool regular = false;
};

// One file on its way from the walker to the end of its scan.
struct FileTask {
  CountBudget::Permit permit;  // First, so that it is released after the descriptors that it accounts for.
  model::Provenance provenance;
  std::shared_ptr<const Descriptor> directory;  // Null: the working directory.
  size_t name_offset = 0;                       // Where the name to open starts in provenance.file.
  bool follow = false;
  Resolve resolve = Resolve::unrestricted;
  Descriptor descriptor;  // Once opened.
  FileInfo info;
  std::optional<std::array<char, 16>> cache_key;
  FileId keyed_id{};                 // The file that the key was made of, before this one was opened.
  std::optional<uint64_t> reported;  // If a first reading was given up: the offset up to which its findings stand.

  int directory_fd() const { return directory ? directory->get() : AT_FDCWD; }
  const char* name() const { return provenance.file.c_str() + name_offset; }
};

}  // namespace uscan::fs
