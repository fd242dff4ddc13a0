#include "unpack_driver.h"

// The input is the text of a document.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace std::string_literals;
  std::string start = uscan::testing::start_of_compound_file("WordDocument");
  start += "\xec\xa5"s + std::string(22, '\0') + "\x20\0\0\0\0\0\1\0User\aPassword\a\a"s;
  return uscan::testing::fuzz_unpack(start, data, size);
}
