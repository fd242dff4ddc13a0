#include <algorithm>

#include "finders.h"
#include "uscan/base/base64.h"
#include "uscan/detect/password_detector.h"
#include "words.h"

// Values that a record reader has named.
namespace uscan::detect {
namespace passwords {
namespace {

bool is_of_secret(RecordKind record) {
  return record == RecordKind::kubernetes_data || record == RecordKind::kubernetes_string_data;
}

bool names_secret(Role role) { return role == Role::password || role == Role::secret || role == Role::token; }

bool is_text(std::string_view bytes) {
  return std::ranges::all_of(bytes, [](char c) { return c >= ' ' || is_space(c); });
}

void find_in_secret_entry(Search& search, const Field& field, std::string_view value) {
  const Role role = role_of_name(field.name);
  const bool is_named = names_secret(role) || role == Role::key;
  Shape shape = shape_of(value);
  if (field.record == RecordKind::kubernetes_data) {
    const auto plain = decode_base64(value);
    if (!plain) return;
    if (is_text(*plain)) shape = shape_of(trim(*plain));
    if (shape == Shape::stock && is_named) shape = Shape::weak;
  }
  search.offer(field, {shape, Role::password, is_named ? Footing::certain : Footing::loose},
               Kind::kubernetes_secret_yaml);
}

Kind kind_of_field(const Field& field, Role role) {
  if (contains(field.name, "secret access key")) return Kind::aws_credentials_file;
  if (field.record == RecordKind::har_pair && starts_with(field.name, "x-")) return Kind::http_api_key_header;
  return role == Role::password ? Kind::generic_password_literal : Kind::generic_api_key;
}

}  // namespace

void find_in_field(Search& search, const Field& field) {
  if (!may_hold_credential(field.name, field.record)) return;
  const std::string_view value = field.unquoted ? *field.unquoted : search.text[Span{field.begin, field.end}];
  if (is_of_secret(field.record)) return find_in_secret_entry(search, field, value);
  const Role role = role_of_name(field.name);
  const Shape shape = role == Role::password ? shape_of_cell(value) : shape_of(value);
  search.offer(field, {shape, role, Footing::plain}, kind_of_field(field, role));
}

}  // namespace passwords

bool may_hold_credential(std::string_view name, RecordKind record) {
  using namespace passwords;
  const Role role = role_of_name(name);
  if (is_of_secret(record)) return names_secret(role) || role == Role::key || !describes_secret(name);
  return names_secret(role);
}

}  // namespace uscan::detect
