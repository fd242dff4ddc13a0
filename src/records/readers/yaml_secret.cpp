// Kubernetes Secrets in YAML. It goes by lines and indentation alone, so that it also reads a Helm template, a block
// in Markdown or a here document, none of which a YAML parser accepts.
#include <utility>
#include <vector>

#include "quoting.h"
#include "reader.h"
#include "readers/manifest.h"
#include "text.h"

namespace uscan::records {
namespace {

constexpr size_t kDeepest = 16;
constexpr ByteSet kKeyChars = ByteSet::alnum_and("_-.");
constexpr ByteSet kQuotes("\"'");
constexpr ByteSet kLead(" \t-\"'");

struct Entry {
  std::string_view key;  // Empty if the text is not KEY: VALUE.
  std::string_view rest;
};

Entry split_entry(std::string_view text) {
  const size_t begin = skip(text, 0, kQuotes);
  const size_t end = skip(text, begin, kKeyChars);
  const size_t colon = skip(text, skip(text, end, kQuotes), kBlanks);
  if (char_at(text, colon) != ':') return {};
  return {text.substr(begin, end - begin), rest_of(text, skip(text, colon + 1, kBlanks))};
}

struct Line {
  explicit Line(std::string_view text) {
    indent = skip(text, 0, kBlanks);
    is_item = text.substr(indent).starts_with("- ");
    const size_t dash = indent;
    if (is_item) indent = skip(text, dash + 1, kBlanks);
    content = without_last(text.substr(indent), kSpaces);
  }

  // A template's actions stand at any depth.
  bool is_filler() const { return content.empty() || content.starts_with('#') || content.starts_with("{{"); }
  bool ends_document() const { return (indent == 0 && content.starts_with("---")) || content.starts_with("```"); }

  size_t indent;  // With the dash of an item.
  bool is_item;
  std::string_view content;
};

struct Scalar {
  std::string_view stored;
  char quote = 0;
  size_t used = 0;
};

Scalar read_scalar(std::string_view text, bool is_in_braces) {
  const char first = char_at(text, 0);
  if (kQuotes.has(first)) {
    const StringEnd end = find_string_end(text, 1, first, first == '"' ? Escapes::backslash : Escapes::doubling, true);
    return end.is_closed ? Scalar{text.substr(1, end.at - 1), first, end.at + 1} : Scalar{.used = text.size()};
  }
  if (first == '#') return {};
  const std::string_view plain = text.substr(0, is_in_braces ? text.find_first_of(",}") : text.find(" #"));
  return {without_last(plain, kBlanks), 0, plain.size()};
}

// Without the anchor and the tag that may lead a value.
std::string_view without_properties(std::string_view value) {
  while (value.starts_with('&') || value.starts_with("!!")) {
    value = rest_of(value, skip(value, until(value, 0, kBlanks), kBlanks));
  }
  return value;
}

class YamlSecretReader final : public Reader {
 public:
  Step step(const View& view, Fields& out) override {
    const std::string_view text = first_line(view.text);
    const bool is_whole = kLineEnds.has(text.back()) || view.is_last;
    if (std::exchange(is_in_long_line_, !is_whole)) return {text.size()};
    const Line line(text);
    if (line.is_filler()) return {text.size()};
    const Entry entry = split_entry(line.content);
    const bool was_awake = !mappings_.empty();
    while (!mappings_.empty() && mappings_.back().is_left_by(line, entry)) mappings_.pop_back();
    if (was_awake && mappings_.empty()) return sleep(0);

    if (!mappings_.empty() && mappings_.back().section && line.indent > mappings_.back().indent) {
      if (is_whole) take_section_line(line, entry, view, out);
    } else {
      take_key(line, entry, view, out);
    }
    const auto is_of_interest = [](const Mapping& each) { return each.section || each.manifest.is_of_interest(); };
    return std::ranges::any_of(mappings_, is_of_interest) ? Step{text.size()} : sleep(text.size());
  }

  std::optional<size_t> undecided_since() const override {
    for (const Mapping& mapping : mappings_) {
      if (const std::optional<size_t> since = mapping.manifest.undecided_since()) return since;
    }
    return std::nullopt;
  }

  void stop_waiting(Fields& out) override {
    for (Mapping& mapping : mappings_) mapping.manifest.stop_waiting(out);
  }

 private:
  struct Mapping {
    bool is_left_by(const Line& line, const Entry& entry) const {
      if (line.ends_document() || line.indent < indent) return true;
      return line.indent == indent && (line.is_item || (entry.key == "kind" && manifest.has_kind()));
    }

    size_t indent;
    Manifest manifest;
    std::optional<detect::RecordKind> section;
    std::optional<size_t> block_indent;  // Of the last entry, if its value is on the lines below it.
  };

  Step sleep(size_t used) {
    mappings_.clear();
    is_in_long_line_ = false;
    return {used, false};
  }

  void take_key(const Line& line, const Entry& entry, const View& view, Fields& out) {
    const std::optional<detect::RecordKind> section = section_of(entry.key);
    if (mappings_.empty() || line.indent > mappings_.back().indent) {
      if ((!section && entry.key != "kind") || mappings_.size() == kDeepest) return;
      const bool is_in_list = !mappings_.empty() && mappings_.back().manifest.is_secret_list();
      mappings_.push_back({line.indent, Manifest(is_in_list)});
    }
    Mapping& mapping = mappings_.back();
    mapping.section = section;
    mapping.block_indent.reset();
    if (entry.key == "kind") mapping.manifest.set_kind(read_scalar(entry.rest, false).stored, out);
    if (section && entry.rest.starts_with('{')) take_entries_in_braces(entry.rest.substr(1), view, out);
  }

  void take_section_line(const Line& line, const Entry& entry, const View& view, Fields& out) {
    Mapping& mapping = mappings_.back();
    if (mapping.block_indent && line.indent > *mapping.block_indent) return;
    mapping.block_indent.reset();
    const std::string_view value = without_properties(entry.rest);
    if (!line.is_item && entry.key.empty()) return;
    if (!value.empty() && value.front() != '|' && value.front() != '>' && !line.is_item) {
      return add(entry.key, read_scalar(value, false), view, out);
    }
    mapping.block_indent = line.indent;
    const std::string_view below = view.text.substr(first_line(view.text).size());
    const std::string_view first_text = first_line(below);
    const Line first(first_text);
    const bool is_below = first.indent > line.indent && (first_text.size() < below.size() || view.is_last);
    // A Secret's data is flat, so this is some other `data`, which may well hold a Secret.
    if (line.is_item || (value.empty() && is_below && (first.is_item || !split_entry(first.content).key.empty()))) {
      mapping.section.reset();
      return take_key(line, entry, view, out);
    }
    // Text of several lines is a file, in which the detector finds the names.
    const Line second(first_line(below.substr(first_text.size())));
    const bool is_one_line = second.indent <= line.indent || second.content.empty();
    if (is_below && (mapping.section == detect::RecordKind::kubernetes_data ||
                     (is_one_line && first.content.find_first_of(" =") >= first.content.size() - 2))) {
      add(entry.key, value.empty() ? read_scalar(first.content, false) : Scalar{first.content}, view, out);
    }
  }

  void take_entries_in_braces(std::string_view text, const View& view, Fields& out) {
    static constexpr ByteSet kBetween(", \t");
    for (;;) {
      const Entry entry = split_entry(rest_of(text, skip(text, 0, kBetween)));
      if (entry.key.empty()) return;
      const Scalar value = read_scalar(entry.rest, true);
      add(entry.key, value, view, out);
      text = entry.rest.substr(value.used);
    }
  }

  void add(std::string_view key, const Scalar& scalar, const View& view, Fields& out) {
    if (scalar.stored.empty()) return;
    const Escapes escapes = scalar.quote == '"' ? Escapes::backslash : Escapes::doubling;
    const std::string_view value =
        scalar.quote == 0 ? scalar.stored : unquote(scalar.stored, scalar.quote, escapes, scratch_);
    const size_t begin = view.offset_of(scalar.stored);
    Mapping& mapping = mappings_.back();
    if (!mapping.section) return;
    mapping.manifest.add(make_field(key, value, begin, begin + scalar.stored.size(), *mapping.section), value, out);
  }

  std::vector<Mapping> mappings_;  // Those with a `kind` or a `data` that are still open, the innermost last.
  bool is_in_long_line_ = false;
  std::string scratch_;
};

}  // namespace

Start start_of_yaml_secret(const Surroundings& cue) {
  static constexpr ByteSet kBeforeKind(" \t\"':");
  const bool is_kind = begins_with(cue.after, "secret");
  std::string_view before = is_kind ? without_last(cue.before, kBeforeKind) : cue.before;
  const std::string_view key_start = is_kind ? "kind" : before.ends_with('D') ? "stringD" : "d";
  if (!before.ends_with(key_start)) return std::nullopt;
  before = without_last(before.substr(0, before.size() - key_start.size()), kLead);
  if (!before.empty() && !kLineEnds.has(before.back())) return std::nullopt;
  // JSON has a reader of its own.
  const std::string_view line = without_last(first_line(cue.after), kSpaces);
  if (line.ends_with(',') || line.ends_with('{') || line.ends_with('[')) return std::nullopt;
  return cue.before.size() - before.size();
}

std::unique_ptr<Reader> make_yaml_secret_reader() { return std::make_unique<YamlSecretReader>(); }

}  // namespace uscan::records
