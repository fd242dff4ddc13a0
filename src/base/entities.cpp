#include "uscan/base/entities.h"

#include <utility>

#include "uscan/base/unicode.h"

namespace uscan {
namespace {

constexpr size_t kLongestName = 9;

constexpr std::pair<std::string_view, char> kNamed[] = {
    {"amp", '&'},   {"lt", '<'},     {"gt", '>'},  {"quot", '"'},   {"apos", '\''},  {"nbsp", ' '},
    {"sol", '/'},   {"plus", '+'},   {"num", '#'}, {"excl", '!'},   {"equals", '='}, {"lowbar", '_'},
    {"colon", ':'}, {"period", '.'}, {"ast", '*'}, {"commat", '@'}, {"dollar", '$'}, {"percnt", '%'},
};

std::optional<char32_t> character_named(std::string_view name) {
  if (name.starts_with("#x") || name.starts_with("#X")) return parse_code_point(name.substr(2), 16);
  if (name.starts_with('#')) return parse_code_point(name.substr(1), 10);
  for (const auto& [known, c] : kNamed) {
    if (name == known) return c;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Entity> first_entity(std::string_view text) {
  if (!text.starts_with('&')) return std::nullopt;
  const size_t size = text.substr(1, kLongestName).find(';');
  const std::optional<char32_t> value =
      size == std::string_view::npos ? std::nullopt : character_named(text.substr(1, size));
  return value ? std::optional(Entity{*value, size + 2}) : std::nullopt;
}

void append_without_entities(std::string_view text, std::string& out) {
  while (!text.empty()) {
    const std::optional<Entity> entity = first_entity(text);
    if (entity) {
      append_utf8(out, entity->value);
    } else {
      out += text.front();
    }
    text.remove_prefix(entity ? entity->size : 1);
  }
}

}  // namespace uscan
