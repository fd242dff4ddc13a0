// The record readers stay within their text, and find the same fields wherever a chunk ends in it.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <tuple>

#include "uscan/records/record_reader.h"

namespace uscan::records {
namespace {

using Found = std::tuple<size_t, size_t, std::string, std::optional<std::string>>;

// The first piece is read up to `cut`.
std::vector<Found> read(const std::string& text, std::string_view path, size_t cut) {
  RecordReader reader(path);
  const size_t second = cut - std::min(cut, kLookBack);
  if (cut > 0) reader.read(text.substr(0, cut + kReach), 0, false);
  reader.read(text.substr(second), second, true);
  std::vector<Found> found;
  for (const detect::Field& field : reader.fields_in(0, SIZE_MAX)) {
    if (field.begin >= field.end || field.end > text.size()) std::abort();
    found.emplace_back(field.begin, field.end, field.name, field.unquoted);
  }
  std::ranges::sort(found);
  return found;
}

// The first byte chooses the name, the cut, and whether the rest is RTF.
void run(std::string_view input) {
  if (input.empty()) return;
  const auto choice = static_cast<uint8_t>(input.front());
  const std::string_view path = choice % 2 == 0 ? "-" : "a.csv";
  const std::string opening = choice % 8 == 0 ? R"({\rtf1\intbl User\cell Password\cell\row )" : "";
  const std::string text = opening + std::string(input.substr(1));
  read(text, path, 0);
  const std::string padded = text + std::string(kReach, ' ');
  if (read(padded, path, text.size() * choice / 255) != read(padded, path, 0)) std::abort();
}

}  // namespace
}  // namespace uscan::records

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  uscan::records::run({reinterpret_cast<const char*>(data), size});
  return 0;
}
