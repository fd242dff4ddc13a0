#include "unpack_driver.h"

// The input is the records of a workbook, after its first.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  std::string start = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"s;
  start.resize(512);
  start += "W\0o\0r\0k\0b\0o\0o\0k\0"s + std::string(48, '\0') + '\x12';
  start.resize(1024);
  start += "\x09\x08\x10\0\0\6\5\0"s + std::string(12, '\0');
  return uscan::testing::fuzz_unpack(start, data, size);
}
