#include "unpack_driver.h"

// The first byte chooses the format, and the rest is its header.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  static const std::array kStarts = {"\177ELF"s, "\xcf\xfa\xed\xfe"s, "MZ" + std::string(58, 0) + "\x40\0\0\0PE\0\0"s};
  return size == 0 ? 0 : uscan::testing::fuzz_unpack(kStarts[data[0] % kStarts.size()], data + 1, size - 1);
}
