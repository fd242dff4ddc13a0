#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "extractors/extractor.h"

// What the extractors for compiled code and property lists share. Such files are small and refer back and forth, so
// they are held whole.
namespace uscan::unpack {

struct Constant {
  std::string_view value;
  std::string_view name;  // What it is assigned to, if that is known.
};

struct Constants {
  std::vector<Constant> found;
  std::deque<std::string> transcoded;  // What those point to that the file has in another encoding.
  size_t parsed_size = 0;              // What follows is scanned without its structure.
  std::optional<Failure> failure;
};

std::unique_ptr<Extractor> extract_constants(Layer& layer, Constants (*parse)(std::string_view file));

// Takes fields off the front of some bytes. Past the end they are empty, or zero.
class FieldReader {
 public:
  explicit FieldReader(std::string_view bytes) : rest_(bytes) {}

  std::string_view take(uint64_t size) {
    is_cut_ |= size > rest_.size();
    if (is_cut_) return {};
    return std::exchange(rest_, rest_.substr(size)).substr(0, size);
  }

  std::string_view rest() const { return rest_; }
  bool is_cut() const { return is_cut_; }

 private:
  std::string_view rest_;
  bool is_cut_ = false;
};

}  // namespace uscan::unpack
