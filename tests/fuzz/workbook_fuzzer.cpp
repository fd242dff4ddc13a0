#include <string>

#include "unpack_driver.h"

namespace {

std::string little(size_t value, size_t size) {
  std::string bytes;
  for (; bytes.size() < size; value >>= 8) bytes += static_cast<char>(value);
  return bytes;
}

// Stored members, with a directory. Their checksums are wrong, which shows only once each has been read.
std::string zipped(std::initializer_list<std::pair<std::string, std::string_view>> members) {
  std::string zip;
  std::string directory;
  for (const auto& [name, data] : members) {
    const std::string sizes = little(data.size(), 4) + little(data.size(), 4) + little(name.size(), 4);
    const std::string header = little(20, 2) + little(0, 12) + sizes;
    directory.append("PK\1\2").append(little(20, 2)).append(header).append(little(0, 10));
    directory.append(little(zip.size(), 4)).append(name);
    zip.append("PK\3\4").append(header).append(name).append(data);
  }
  const std::string count = little(members.size(), 2);
  return zip + directory + "PK\5\6" + little(0, 4) + count + count + little(directory.size(), 4) +
         little(zip.size(), 4) + little(0, 2);
}

}  // namespace

// The input is a workbook's shared strings, a NUL, and its sheet.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  const std::string_view strings = input.substr(0, input.find('\0'));
  const std::string_view sheet = input.substr(std::min(size, strings.size() + 1));
  const std::string workbook =
      zipped({{"[Content_Types].xml", ""}, {"xl/sharedStrings.xml", strings}, {"xl/worksheets/sheet1.xml", sheet}});
  return uscan::testing::fuzz_unpack(workbook, data, 0);
}
