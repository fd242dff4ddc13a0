#include "unpack_driver.h"

// The input is the records of a workbook, after its first.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  std::string start = uscan::testing::start_of_compound_file("Workbook");
  start += "\x09\x08\x10\0\0\6\5\0"s + std::string(12, '\0');
  return uscan::testing::fuzz_unpack(start, data, size);
}
