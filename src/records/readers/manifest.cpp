#include "readers/manifest.h"

#include "text.h"
#include "uscan/detect/password_detector.h"

namespace uscan::records {
namespace {

constexpr size_t kMostWaiting = 32768;

bool is_base64(std::string_view value) {
  static constexpr ByteSet kDigits = ByteSet::alnum_and("+/=");
  return value.size() % 4 == 0 && skip(value, 0, kDigits) == value.size();
}

}  // namespace

std::optional<detect::RecordKind> section_of(std::string_view key) {
  if (key == "data") return detect::RecordKind::kubernetes_data;
  if (key == "stringData") return detect::RecordKind::kubernetes_string_data;
  return std::nullopt;
}

void Manifest::set_kind(std::string_view kind, Fields& out) {
  has_kind_ = true;
  is_secret_list_ = equal_ignoring_case(trim(kind), "SecretList");
  decide(equal_ignoring_case(trim(kind), "Secret"), out);
}

void Manifest::add(detect::Field entry, std::string_view value, Fields& out) {
  if (value.empty() || (is_decided_ && !is_secret_)) return;
  is_all_base64_ = is_all_base64_ && is_base64(value);
  if (is_secret_) {
    if (detect::may_hold_credential(entry.name, entry.record)) out.push_back(std::move(entry));
    return;
  }
  waiting_.push_back(std::move(entry));
  if (waiting_.size() == kMostWaiting) stop_waiting(out);
}

std::optional<size_t> Manifest::undecided_since() const {
  return waiting_.empty() ? std::nullopt : std::optional(waiting_.front().begin);
}

void Manifest::stop_waiting(Fields& out) {
  if (!waiting_.empty()) decide(is_all_base64_, out);
}

void Manifest::decide(bool is_secret, Fields& out) {
  is_secret_ = is_secret;
  is_decided_ = true;
  for (detect::Field& entry : waiting_) {
    if (is_secret && detect::may_hold_credential(entry.name, entry.record)) out.push_back(std::move(entry));
  }
  waiting_ = Fields();
}

}  // namespace uscan::records
