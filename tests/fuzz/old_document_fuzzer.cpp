#include "unpack_driver.h"

// The input is the text of a document.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  std::string start = "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"s;
  start.resize(512);
  start += "W\0o\0r\0d\0D\0o\0c\0u\0m\0e\0n\0t\0"s + std::string(40, '\0') + '\x1a';
  start.resize(1024);
  start += "\xec\xa5"s + std::string(22, '\0') + "\x20\0\0\0\0\0\1\0User\aPassword\a\a"s;
  return uscan::testing::fuzz_unpack(start, data, size);
}
