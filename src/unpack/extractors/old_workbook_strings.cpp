#include "extractors/old_workbook_strings.h"

#include "bytes.h"
#include "uscan/base/unicode.h"

namespace uscan::unpack {
namespace {

constexpr uint64_t kIsWide = 1;
constexpr uint64_t kHasReading = 4;  // How it is spoken, in East Asian scripts.
constexpr uint64_t kHasStyles = 8;
constexpr uint64_t kStyleSize = 4;

}  // namespace

// Reads across the ends of records.
class StringTable::Cursor {
 public:
  Cursor(std::string_view records, Place place) : records_(records), place_(place) {}

  Place place() const { return place_; }
  bool has_failed() const { return has_failed_; }

  void skip(uint64_t size) {
    while (size > 0 && has_more()) size -= take(size).size();
  }

  // Calls `visit` with the bytes of each piece of the next string, and whether they are UTF-16 or else Latin-1.
  // Returns the size of what follows its letters.
  template <typename Visit>
  uint64_t read_letters(Visit visit, uint64_t most = UINT64_MAX) {
    uint64_t letters = std::min(number(2), most);
    const uint64_t flags = number(1);
    const uint64_t styles = (flags & kHasStyles) != 0 ? number(2) : 0;
    const uint64_t reading_size = (flags & kHasReading) != 0 ? number(4) : 0;
    for (bool is_wide = (flags & kIsWide) != 0; letters > 0 && !has_failed_;) {
      // Each record says afresh how wide its letters are.
      if (place_.at == place_.record_end) is_wide = (number(1) & kIsWide) != 0;
      const size_t width = is_wide ? 2 : 1;
      const std::string_view piece = take(letters * width);
      has_failed_ = piece.size() < width;
      letters -= piece.size() / width;
      visit(piece, is_wide);
    }
    return styles * kStyleSize + reading_size;
  }

 private:
  // Moves into the next record if this one is at its end.
  bool has_more() {
    if (place_.at == place_.record_end && !has_failed_) {
      const uint64_t size = little_endian(records_, place_.at + 2, 2);
      const uint64_t end = place_.at + kRecordHeaderSize + size;
      has_failed_ = size == 0 || end > records_.size();
      if (!has_failed_) place_ = {static_cast<uint32_t>(place_.at + kRecordHeaderSize), static_cast<uint32_t>(end)};
    }
    return !has_failed_;
  }

  std::string_view take(uint64_t most) {
    const std::string_view bytes = records_.substr(place_.at, std::min<uint64_t>(most, place_.record_end - place_.at));
    place_.at += bytes.size();
    return bytes;
  }

  uint64_t number(size_t size) { return has_more() ? little_endian(take(size), 0, size) : 0; }

  std::string_view records_;
  Place place_;
  bool has_failed_ = false;
};

StringTable::StringTable(std::string records) : records_(std::move(records)) {
  constexpr size_t kCountsSize = 8;
  Cursor cursor(records_, {});
  cursor.skip(kCountsSize);
  while (!cursor.has_failed()) {
    const Place start = cursor.place();
    cursor.skip(cursor.read_letters([](std::string_view /*piece*/, bool /*is_wide*/) {}));
    if (!cursor.has_failed()) starts_.push_back(start);
  }
}

std::string StringTable::text_of(size_t index, size_t most_letters) const {
  std::string wide;
  const auto widen = [&](std::string_view piece, bool is_wide) {
    const size_t width = is_wide ? 2 : 1;
    for (size_t at = 0; at + width <= piece.size(); at += width) wide += {piece[at], is_wide ? piece[at + 1] : '\0'};
  };
  Cursor(records_, starts_[index]).read_letters(widen, most_letters);
  std::string text;
  transcode_to_utf8(wide, TextEncoding::utf16le, true, text);
  return text;
}

bool StringTable::is_cut(size_t index) const {
  size_t pieces = 0;
  Cursor(records_, starts_[index]).read_letters([&](std::string_view /*piece*/, bool /*is_wide*/) { ++pieces; });
  return pieces > 1;
}

void StringTable::blank(size_t index) {
  Cursor(records_, starts_[index]).read_letters([&](std::string_view piece, bool /*is_wide*/) {
    std::fill_n(records_.begin() + (piece.data() - records_.data()), piece.size(), '\0');
  });
}

}  // namespace uscan::unpack
