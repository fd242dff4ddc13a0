#include "classify/program.h"

#include <algorithm>

#include "bytes.h"

namespace uscan::unpack {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kElfMagic = "\177ELF";
constexpr std::string_view kMachO32Magic = "\xce\xfa\xed\xfe";
constexpr std::string_view kMachO64Magic = "\xcf\xfa\xed\xfe";
constexpr std::string_view kOtherMagics[] = {"\xfe\xed\xfa\xce",
                                             "\xfe\xed\xfa\xcf",
                                             "\xca\xfe\xba\xbe",
                                             "\xca\xfe\xba\xbf",
                                             "dex\n0",
                                             "dey\n0",
                                             "cdex0",
                                             "vdex0",
                                             "\0asm"sv,
                                             "go object "};

ProgramLayout::Range range_of(uint64_t begin, uint64_t size) { return {begin, begin + std::min(size, ~begin)}; }

// The offset of the PE signature, or 0.
uint64_t pe_header_at(std::string_view head) {
  const uint64_t at = head.starts_with("MZ") ? little_endian(head, 0x3c, 4) : 0;
  return slice(head, at, 4) == "PE\0\0"sv ? at : 0;
}

// An object file from a Windows library: a known machine, a few sections with names, and no optional header.
bool is_coff_object(std::string_view head) {
  const uint64_t machine = little_endian(head, 0, 2);
  const bool is_known = machine == 0x14c || machine == 0x8664 || machine == 0xaa64;
  return is_known && little_endian(head, 16, 2) == 0 && byte_at(head, 20) == '.';
}

// Older linkers put constants in the executable segment. Where they do not, there is a segment that is only readable,
// and the table for unwinding, which follows the constants, is not among the code.
ProgramLayout layout_of_elf(std::string_view head) {
  constexpr uint64_t kLoad = 1, kUnwindTable = 0x6474e550, kExecutable = 1, kReadable = 4, kCoreDump = 4;
  const bool is_wide = byte_at(head, 4) == 2;
  const size_t word = is_wide ? 8 : 4;
  const auto number = [&](uint64_t at, size_t size) {
    return byte_at(head, 5) == 2 ? big_endian(head, at, size) : little_endian(head, at, size);
  };
  const uint64_t sizes_at = 30 + 3 * word;
  ProgramLayout layout{
      .end = range_of(number(24 + 2 * word, word), number(sizes_at + 4, 2) * number(sizes_at + 6, 2)).end};
  bool has_constants_apart = false;
  uint64_t unwind_table = 0;
  uint64_t at = number(24 + word, word);
  for (uint64_t left = number(sizes_at + 2, 2); left > 0 && at < head.size(); --left, at += number(sizes_at, 2)) {
    const uint64_t flags = number(at + (is_wide ? 4 : 24), 4);
    const ProgramLayout::Range range = range_of(number(at + word, word), number(at + 4 * word, word));
    layout.end = std::max(layout.end, range.end);
    if (number(at, 4) == kUnwindTable) unwind_table = range.begin;
    if (number(at, 4) != kLoad) continue;
    if (flags == (kReadable | kExecutable)) layout.code.push_back(range);
    has_constants_apart |= flags == kReadable;
  }
  const auto holds_table = [&](const auto& range) { return unwind_table > range.begin && unwind_table < range.end; };
  const bool is_core_dump = number(16, 2) == kCoreDump;
  if (!has_constants_apart || is_core_dump || std::ranges::any_of(layout.code, holds_table)) layout.code.clear();
  if (is_core_dump) layout.end = UINT64_MAX;
  return layout;
}

// .NET and Delphi keep their strings among the code. Other compilers give them a section of some size.
ProgramLayout layout_of_pe(std::string_view head, uint64_t header) {
  constexpr uint64_t kSectionSize = 40, kExecutable = 0x20000000, kWideMagic = 0x20b, kClrDirectory = 14;
  const uint64_t options = header + 24;
  const uint64_t directories = options + (little_endian(head, options, 2) == kWideMagic ? 112 : 96);
  ProgramLayout layout{.end = 0};
  uint64_t code_size = 0;
  uint64_t constants_size = 0;
  uint64_t at = options + little_endian(head, header + 20, 2);
  for (uint64_t left = little_endian(head, header + 6, 2); left > 0; --left, at += kSectionSize) {
    if (at + kSectionSize > head.size()) return {};
    const uint64_t size = little_endian(head, at + 16, 4);
    const ProgramLayout::Range range = range_of(little_endian(head, at + 20, 4), size);
    const std::string_view name = until_nul(slice(head, at, 8));
    layout.end = std::max(layout.end, range.end);
    if (name == ".rdata") constants_size = size;
    if (name != ".text" || (little_endian(head, at + 36, 4) & kExecutable) == 0) continue;
    layout.code.push_back(range);
    code_size += size;
  }
  const bool is_managed = little_endian(head, directories + 8 * kClrDirectory, 4) != 0;
  if (is_managed || constants_size * 16 < code_size) layout.code.clear();
  return layout;
}

ProgramLayout layout_of_mach_o(std::string_view head) {
  constexpr uint64_t kSegment64 = 0x19, kSegmentSize = 72, kSectionSize = 80;
  ProgramLayout layout;
  uint64_t at = 32;
  for (uint64_t left = little_endian(head, 16, 4); left > 0 && at + kSegmentSize + kSectionSize <= head.size();
       --left) {
    const std::string_view first_section = slice(head, at + kSegmentSize, kSectionSize);
    const bool has_sections = little_endian(head, at, 4) == kSegment64 && little_endian(head, at + 64, 4) > 0;
    if (has_sections && until_nul(first_section) == "__text") {
      layout.code.push_back(range_of(little_endian(first_section, 48, 4), little_endian(first_section, 40, 8)));
    }
    at += std::max<uint64_t>(little_endian(head, at + 4, 4), 8);
  }
  return layout;
}

}  // namespace

bool is_program(std::string_view head) {
  const auto starts_head = [&](std::string_view magic) { return head.starts_with(magic); };
  return starts_head(kElfMagic) || starts_head(kMachO32Magic) || starts_head(kMachO64Magic) ||
         pe_header_at(head) != 0 || is_coff_object(head) || std::ranges::any_of(kOtherMagics, starts_head);
}

ProgramLayout layout_of_program(std::string_view head) {
  ProgramLayout layout;
  if (head.starts_with(kElfMagic)) layout = layout_of_elf(head);
  if (head.starts_with(kMachO64Magic)) layout = layout_of_mach_o(head);
  if (const uint64_t header = pe_header_at(head)) layout = layout_of_pe(head, header);
  // The first segment may hold the headers too, and notes such as the flags that the program was linked with.
  for (ProgramLayout::Range& range : layout.code) range.begin = std::max<uint64_t>(range.begin, head.size());
  std::erase_if(layout.code, [](const ProgramLayout::Range& range) { return range.begin >= range.end; });
  std::ranges::sort(layout.code, {}, &ProgramLayout::Range::begin);
  return layout;
}

}  // namespace uscan::unpack
