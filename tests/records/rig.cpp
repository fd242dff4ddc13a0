#include "rig.h"

#include <algorithm>

#include "uscan/records/record_reader.h"

namespace uscan::records {

Named placed_fields(std::string_view text, std::string_view path, size_t piece_size) {
  constexpr size_t kRepeated = kReach + kLookBack;
  RecordReader reader(path);
  for (size_t offset = 0;; offset += piece_size) {
    const std::string piece(text.substr(offset, piece_size + kRepeated));
    const bool is_last = offset + piece.size() == text.size();
    reader.read(piece, offset, is_last);
    if (is_last) break;
  }
  Fields fields = reader.fields_in(0, text.size());
  std::ranges::stable_sort(fields, {}, &detect::Field::begin);
  Named placed;
  for (const detect::Field& field : fields) {
    const std::string stored(text.substr(field.begin, field.end - field.begin));
    placed.push_back(std::to_string(field.begin) + "+" + std::to_string(stored.size()) + " " + field.name + "→" +
                     field.unquoted.value_or(stored));
  }
  return placed;
}

Named fields_of(std::string_view text, std::string_view path) {
  Named fields = placed_fields(text, path, text.size());
  EXPECT_EQ(placed_fields(text, path, 1000), fields);
  for (std::string& field : fields) field.erase(0, field.find(' ') + 1);
  return fields;
}

}  // namespace uscan::records
