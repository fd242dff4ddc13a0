// The strings and data of one of Apple's binary property lists. Keys and values lie apart, so only its dictionaries
// tell which string is a password. Every object is listed in one table, which spares following their nesting.
#include "bytes.h"
#include "extractors/constants.h"

namespace uscan::unpack {
namespace {

constexpr size_t kTrailerSize = 32;
constexpr size_t kMaxObjects = 1'000'000;

enum Type : uint8_t { kData = 4, kAscii = 5, kUtf16 = 6, kDictionary = 13 };

class PlistParser {
 public:
  explicit PlistParser(std::string_view file)
      : file_(file),
        trailer_(slice(file, file.size() - std::min(file.size(), kTrailerSize))),
        offset_size_(byte_at(trailer_, 6)),
        reference_size_(byte_at(trailer_, 7)),
        count_(big_endian(trailer_, 8, 8)),
        table_(slice(file, big_endian(trailer_, 24, 8))) {}

  Constants parse() {
    const auto is_size = [](size_t size) { return size >= 1 && size <= 8; };
    if (!is_size(offset_size_) || !is_size(reference_size_) || count_ > table_.size() / offset_size_) {
      return {.failure = corrupt("the property list is damaged or cut short")};
    }
    if (count_ > kMaxObjects) return {.failure = Failure{ErrorReason::limit, "the property list has too many objects"}};
    constants_.found.resize(count_);
    for (size_t index = 0; index < count_; ++index) constants_.found[index].value = text_of(object_at(index));
    for (size_t index = 0; index < count_; ++index) name_values(object_at(index));
    if (budget_ == 0) return {.failure = corrupt("the property list's objects overlap")};
    constants_.parsed_size = file_.size();
    return std::move(constants_);
  }

 private:
  struct Object {
    uint8_t type;
    uint64_t count;
    std::string_view rest;
  };

  // A count of 15 or more follows as a number of its own.
  Object object_at(size_t index) const {
    const std::string_view bytes = slice(file_, big_endian(table_, index * offset_size_, offset_size_));
    const auto type = static_cast<uint8_t>(byte_at(bytes, 0) >> 4);
    const uint64_t count = byte_at(bytes, 0) & 15;
    if (count < 15) return {type, count, slice(bytes, 1)};
    const size_t size = size_t{1} << (byte_at(bytes, 1) & 3);
    return {type, std::min<uint64_t>(big_endian(bytes, 2, size), file_.size()), slice(bytes, 2 + size)};
  }

  // Objects that overlap would have the same bytes read any number of times.
  std::string_view take(std::string_view bytes, uint64_t size) {
    const std::string_view taken = bytes.substr(0, std::min(size, budget_));
    budget_ -= taken.size();
    return taken;
  }

  std::string_view text_of(const Object& object) {
    if (object.type == kData || object.type == kAscii) return take(object.rest, object.count);
    if (object.type != kUtf16) return {};
    std::string& text = constants_.transcoded.emplace_back();
    transcode_to_utf8(take(object.rest, 2 * object.count), TextEncoding::utf16be, true, text);
    return text;
  }

  // All the keys come first, then all the values.
  void name_values(const Object& object) {
    if (object.type != kDictionary) return;
    const std::string_view references = take(object.rest, 2 * object.count * reference_size_);
    const size_t pairs = references.size() / reference_size_ / 2;
    for (size_t pair = 0; pair < pairs; ++pair) {
      const uint64_t key = big_endian(references, pair * reference_size_, reference_size_);
      const uint64_t value = big_endian(references, (pairs + pair) * reference_size_, reference_size_);
      if (key >= count_ || value >= count_) continue;
      const Constant named{constants_.found[value].value, constants_.found[key].value};
      // Equal strings are stored once, whatever their keys.
      if (constants_.found[value].name.empty()) {
        constants_.found[value] = named;
      } else if (named.value.size() <= kMaxSharedSize && constants_.found.size() < 2 * kMaxObjects) {
        constants_.found.push_back(named);
      }
    }
  }

  static constexpr size_t kMaxSharedSize = 128;

  std::string_view file_;
  std::string_view trailer_;
  size_t offset_size_;
  size_t reference_size_;
  uint64_t count_;
  std::string_view table_;
  uint64_t budget_ = file_.size();
  Constants constants_;
};

}  // namespace

std::unique_ptr<Extractor> extract_binary_plist(Layer& layer) {
  return extract_constants(layer, [](std::string_view file) { return PlistParser(file).parse(); });
}

}  // namespace uscan::unpack
