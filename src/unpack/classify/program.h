#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

namespace uscan::unpack {

// ELF, PE, COFF, Mach-O, dex or WebAssembly.
bool is_program(std::string_view head);

// What a program's first bytes say of the rest. Tables at its end are not used, since a pipe cannot look there first.
struct ProgramLayout {
  struct Range {
    uint64_t begin;
    uint64_t end;
  };

  std::vector<Range> code;    // Instructions and nothing else, in order.
  uint64_t end = UINT64_MAX;  // What follows was appended to it.
};

ProgramLayout layout_of_program(std::string_view head);

}  // namespace uscan::unpack
