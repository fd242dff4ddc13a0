// HTTP Archives, whose headers, cookies and parameters are objects with a "name" and a "value".
#include "readers/json_events.h"
#include "text.h"
#include "uscan/detect/password_detector.h"

namespace uscan::records {
namespace {

using detect::RecordKind;

class HarReader final : public Reader {
 public:
  Step step(const View& view, Fields& out) override {
    constexpr size_t kDepthOfPair = 2;
    const JsonEvent event = events_.next(view);
    if (event.kind == JsonEvent::Kind::open) {
      if (depth_ > 0 || is_any(event.key, {"headers", "cookies", "queryString", "params"})) ++depth_;
    } else if (event.kind == JsonEvent::Kind::close && depth_ > 0) {
      if (depth_-- == kDepthOfPair) stop_waiting(out);
    } else if (event.kind == JsonEvent::Kind::string && depth_ == kDepthOfPair) {
      take_string(event, view, out);
    }
    return {event.used};
  }

  std::optional<size_t> undecided_since() const override {
    return value_ ? std::optional(value_->begin) : std::nullopt;
  }

  void stop_waiting(Fields& /*out*/) override {
    name_.reset();
    value_.reset();
  }

 private:
  void take_string(const JsonEvent& event, const View& view, Fields& out) {
    if (event.key == "name") name_ = event.value;
    if (event.key == "value" && !event.value.empty()) {
      const size_t begin = view.offset_of(event.stored);
      value_ = make_field("", event.value, begin, begin + event.stored.size(), RecordKind::har_pair);
    }
    if (!name_ || !value_) return;
    if (detect::may_hold_credential(*name_, RecordKind::har_pair)) {
      value_->name = *name_;
      out.push_back(std::move(*value_));
    }
    stop_waiting(out);
  }

  JsonEvents events_;
  size_t depth_ = 0;  // 1 in a list of pairs, and 0 outside.
  std::optional<std::string> name_;
  std::optional<detect::Field> value_;
};

}  // namespace

// A whole archive, or entries cut from one.
bool is_har(std::string_view head) {
  static constexpr ByteSet kOpenings("{[ \t\r\n");
  const size_t key = skip(head, 0, kOpenings);
  if (key == 0 || char_at(head, key) != '"') return false;
  const std::string_view name = head.substr(key + 1, head.find('"', key + 1) - key - 1);
  return is_any(name, {"log", "entries", "startedDateTime", "pageref", "request", "_initiator", "_connectionId"});
}

std::unique_ptr<Reader> make_har_reader() { return std::make_unique<HarReader>(); }

}  // namespace uscan::records
