// Kubernetes Secrets in JSON, indented or not.
#include <vector>

#include "readers/json_events.h"
#include "readers/manifest.h"
#include "text.h"

namespace uscan::records {
namespace {

constexpr size_t kDeepest = 16;

class JsonSecretReader final : public Reader {
 public:
  Step step(const View& view, Fields& out) override {
    const JsonEvent event = events_.next(view);
    if (event.kind == JsonEvent::Kind::none) return {event.used};
    if (event.kind == JsonEvent::Kind::open) open(event.key);
    if (event.kind == JsonEvent::Kind::close) close();
    if (event.kind == JsonEvent::Kind::string) take_string(event, view, out);
    const auto is_of_interest = [](const Object& each) { return each.manifest.is_of_interest(); };
    if (section_ || std::ranges::any_of(objects_, is_of_interest)) return {event.used};
    *this = {};
    return {event.used, false};
  }

  std::optional<size_t> undecided_since() const override {
    for (const Object& object : objects_) {
      if (const std::optional<size_t> since = object.manifest.undecided_since()) return since;
    }
    return std::nullopt;
  }

  void stop_waiting(Fields& out) override {
    for (Object& object : objects_) object.manifest.stop_waiting(out);
  }

 private:
  struct Object {
    int64_t depth;
    Manifest manifest;
  };

  // Null if too many are open.
  Manifest* current_manifest() {
    if (objects_.empty() || objects_.back().depth != depth_) {
      if (objects_.size() == kDeepest) return nullptr;
      const bool is_in_list = !objects_.empty() && objects_.back().manifest.is_secret_list();
      objects_.push_back({depth_, Manifest(is_in_list)});
    }
    return &objects_.back().manifest;
  }

  void open(std::string_view key) {
    // A Secret's data is flat, so this is some other `data`.
    if (section_) objects_.pop_back();
    section_ = section_of(key);
    if (section_ && current_manifest() == nullptr) section_.reset();
    ++depth_;
  }

  void close() {
    section_.reset();
    --depth_;
    if (!objects_.empty() && objects_.back().depth > depth_) objects_.pop_back();
  }

  void take_string(const JsonEvent& event, const View& view, Fields& out) {
    if (section_ && !event.key.empty()) {
      const size_t begin = view.offset_of(event.stored);
      objects_.back().manifest.add(make_field(event.key, event.value, begin, begin + event.stored.size(), *section_),
                                   event.value, out);
    } else if (event.key == "kind") {
      if (Manifest* manifest = current_manifest()) manifest->set_kind(event.value, out);
    }
  }

  JsonEvents events_;
  int64_t depth_ = 0;            // Counted from the object in which the reader woke.
  std::vector<Object> objects_;  // Those with a `kind` or a `data` that are still open, the innermost last.
  std::optional<detect::RecordKind> section_;
};

}  // namespace

Start start_of_json_secret(const Surroundings& cue) {
  static constexpr ByteSet kBetween(": \t\r\n");
  if (begins_with(cue.after, "secret")) {
    constexpr std::string_view kKey = "\"kind\"";
    if (!cue.before.ends_with('"')) return std::nullopt;
    const std::string_view before = without_last(cue.before.substr(0, cue.before.size() - 1), kBetween);
    return before.ends_with(kKey) ? Start(cue.before.size() - before.size() + kKey.size()) : std::nullopt;
  }
  if (!cue.after.starts_with("ata\"") || char_at(cue.after, skip(cue.after, 4, kBetween)) != '{') return std::nullopt;
  for (const std::string_view key_start : {"\"d", "\"stringD"}) {
    if (cue.before.ends_with(key_start)) return key_start.size();
  }
  return std::nullopt;
}

std::unique_ptr<Reader> make_json_secret_reader() { return std::make_unique<JsonSecretReader>(); }

}  // namespace uscan::records
