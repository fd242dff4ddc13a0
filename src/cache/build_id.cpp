#include "build_id.h"

#include <link.h>
#include <sys/stat.h>

#include <cstring>
#include <span>
#include <string_view>

namespace uscan::cache {
namespace {

// The linker's hash of the program, if `notes` have it.
std::string_view find_id(std::string_view notes) {
  const auto padded = [](size_t size) { return (size + 3) / 4 * 4; };
  for (ElfW(Nhdr) header{}; notes.size() >= sizeof header;) {
    std::memcpy(&header, notes.data(), sizeof header);
    const size_t value_at = sizeof header + padded(header.n_namesz);
    if (value_at + padded(header.n_descsz) > notes.size()) break;
    if (header.n_type == NT_GNU_BUILD_ID) return notes.substr(value_at, header.n_descsz);
    notes.remove_prefix(value_at + padded(header.n_descsz));
  }
  return {};
}

// The program itself comes first, so this stops there.
int read_id(dl_phdr_info* program, size_t /*size*/, void* id) {
  for (const ElfW(Phdr) & segment : std::span(program->dlpi_phdr, program->dlpi_phnum)) {
    if (segment.p_type != PT_NOTE) continue;
    const auto* notes = reinterpret_cast<const char*>(program->dlpi_addr + segment.p_vaddr);
    static_cast<std::string*>(id)->append(find_id({notes, segment.p_memsz}));
  }
  return 1;
}

}  // namespace

std::string build_id() {
  std::string id;
  ::dl_iterate_phdr(read_id, &id);
  if (!id.empty()) return id;
  struct stat status {};
  ::stat("/proc/self/exe", &status);
  return std::to_string(status.st_ino) + ' ' + std::to_string(status.st_size) + ' ' + std::to_string(status.st_ctime);
}

}  // namespace uscan::cache
