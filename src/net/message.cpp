#include "uscan/net/message.h"

#include <array>

#include "uscan/base/ascii.h"
#include "uscan/base/base64.h"
#include "uscan/base/fields.h"

namespace uscan::net {
namespace {

// Appends to `text` until it has at least `size` bytes or the body ends.
Outcome<> read_up_to(Body& body, size_t size, std::string& text) {
  std::array<char, 16384> bytes;
  while (text.size() < size) {
    const Outcome<size_t> got = body.read(bytes);
    if (!got) return got.error();
    if (*got == 0) break;
    text.append(bytes.data(), *got);
  }
  return {};
}

// `parameters` is what follows one link's URL, such as `; rel="next last", `.
bool is_next(std::string_view parameters) {
  while (!parameters.empty()) {
    std::string_view value = take_field(parameters, ';');
    if (!equal_ignoring_case(trim(take_field(value, '=')), "rel")) continue;
    std::string relations = lowered(value);
    std::ranges::replace_if(
        relations, [](char c) { return c == '"' || c == ','; }, ' ');
    return (' ' + relations + ' ').find(" next ") != std::string::npos;
  }
  return false;
}

}  // namespace

std::string_view find_header(const Headers& headers, std::string_view name) {
  for (const Header& header : headers) {
    if (equal_ignoring_case(header.name, name)) return header.value;
  }
  return {};
}

std::string basic_authorization(std::string_view user, std::string_view password) {
  return "Basic " + encode_base64(std::string(user).append(":").append(password));
}

Outcome<std::string> Response::read_all(size_t most) const {
  std::string text;
  if (const Outcome<> read = read_up_to(*body, most + 1, text); !read) return read.error();
  if (text.size() <= most) return text;
  return Fault{Fault::Kind::rejected, url.authority() + " sent a reply of over " + std::to_string(most) + " bytes"};
}

std::string Response::read_start(size_t most) const {
  std::string text;
  static_cast<void>(read_up_to(*body, most, text));
  text.resize(std::min(text.size(), most));
  return text;
}

std::optional<std::string> Response::next_link() const {
  for (const Header& header : headers) {
    if (!equal_ignoring_case(header.name, "link")) continue;
    std::string_view links = header.value;
    take_field(links, '<');
    while (!links.empty()) {
      const std::string_view link = take_field(links, '>');
      if (is_next(take_field(links, '<'))) return std::string(link);
    }
  }
  return std::nullopt;
}

}  // namespace uscan::net
