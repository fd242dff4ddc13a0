#pragma once

#include <string>
#include <string_view>

// Archives in base64, such as attachments and Helm releases. They can be of any size, so a chunk cannot hold them.
namespace uscan::unpack {

// Where the first one starts, or npos. It is known by its first 48 digits.
size_t find_encoded_archive(std::string_view text);

// Decodes one value piece by piece, across the line ends, indentation and quotes that it is wrapped in.
class Base64Value {
 public:
  // Takes from the first `size` bytes of `text`, and may look at the rest. Returns how many belong to the value; fewer
  // than `size` if it has ended.
  size_t take(std::string_view text, size_t size, std::string& decoded);

 private:
  size_t gap_at(std::string_view text);

  unsigned bits_ = 0;
  unsigned bit_count_ = 0;
  size_t lines_ = 0;
  size_t line_size_ = 0;
  size_t last_line_size_ = 0;
  size_t gap_left_ = 0;
};

}  // namespace uscan::unpack
