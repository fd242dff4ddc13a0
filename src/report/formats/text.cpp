#include <fmt/core.h>

#include <algorithm>

#include "uscan/issuers/catalogue.h"
#include "uscan/report/escape.h"
#include "uscan/report/wording.h"
#include "uscan/report/writer.h"

namespace uscan::report {
namespace {

// Parameters of the terminal's "select graphic rendition" sequence.
constexpr std::string_view kBold = "1";
constexpr std::string_view kFaint = "2";
constexpr std::array<std::string_view, 4> kSeverityColors = {"1;36", "1;33", "1;31", "1;35"};

constexpr size_t kLeastGutterWidth = 5;

// The terminal cells that printable text takes. fmt knows the wide characters, but shows it only in how it pads.
size_t display_width(std::string_view text) {
  if (std::all_of(text.begin(), text.end(), [](char c) { return (c & 0x80) == 0; })) return text.size();
  const size_t field = text.size();
  const size_t padding = fmt::formatted_size("{:{}}", text, field) - text.size();
  return field - padding;
}

std::string source_text(std::string_view text) {
  std::string spaced(text);
  std::replace(spaced.begin(), spaced.end(), '\t', ' ');
  return log_text(spaced);
}

// A path leads its line, where GitHub Actions takes "::" for a command.
std::string leading_path(std::string_view path) {
  std::string shown = log_text(path);
  const auto first = std::find_if(shown.begin(), shown.end(), [](char c) { return c > ' ' && c <= '~'; });
  if (std::string_view(first, shown.end()).starts_with("::")) shown.insert(0, "./");
  return shown;
}

// Lays a finding out as a compiler does a diagnostic:
//
//   app/.env:3:7: high: GitHub personal access token [github-pat]
//       3 | TOKEN=ghp_********
//         |       ^~~~~~~~~~~~
//         = decoded from base64
class TextWriter final : public Writer {
 public:
  explicit TextWriter(const ReportOptions& options) : options_(options) {}

  Traits traits() const override { return {.release = Release::in_bursts, .needs = {.excerpt = true}}; }

  void finding(const Entry& entry, std::string& out) override {
    const size_t gutter = std::max(kLeastGutterWidth, std::to_string(entry.finding.end.line).size());
    add_headline(entry, out);
    if (!entry.is_whole_file()) add_excerpt(entry, gutter, out);
    std::vector<std::string> notes = notes_on(entry.finding);
    if (const std::string_view revoke = issuers::listing_of(entry.rule().id).revoke; !revoke.empty()) {
      notes.push_back("revoke: " + std::string(revoke));
    }
    for (const std::string& note : notes) {
      add_margin("", gutter, '=', out);
      out.append(log_text(note)) += '\n';
    }
  }

  void skip(const model::Location& location, SkipReason reason, std::string& out) override {
    if (!options_.events) return;
    paint(kFaint, fmt::format("{}: skipped: {}", leading_path(location.path), name_of(reason)), out);
    out += '\n';
  }

  void place(const Record& record, std::string& out) override {
    const bool one_line = record.text.find('\n') + 1 == record.text.size();
    if (last_path_ && last_path_ != record.path && !(one_line && last_was_one_line_)) out += '\n';
    last_path_ = record.path;
    last_was_one_line_ = one_line;
    out += record.text;
  }

 private:
  static std::string_view color_of(const Entry& entry) {
    return kSeverityColors[static_cast<size_t>(entry.rule().severity)];
  }

  void paint(std::string_view style, std::string_view text, std::string& out) const {
    if (options_.color) out.append("\x1b[").append(style) += 'm';
    out += text;
    if (options_.color) out += "\x1b[0m";
  }

  void add_margin(std::string_view label, size_t gutter, char rule, std::string& out) const {
    out.append(gutter - std::min(gutter, label.size()), ' ');
    paint(kFaint, std::string(label) + ' ' + rule, out);
    out += ' ';
  }

  void add_headline(const Entry& entry, std::string& out) const {
    paint(kBold, leading_path(place_of(entry)) + ':', out);
    out += ' ';
    paint(color_of(entry), std::string(name_of(entry.rule().severity)) + ':', out);
    out.append(" ").append(log_text(title_of(entry.rule()))) += ' ';
    paint(kFaint, log_text('[' + entry.rule().id + ']'), out);
    out += '\n';
  }

  std::string context_text(const std::string& text) const {
    return source_text(options_.show_secrets ? text : without_random_words(text));
  }

  void add_excerpt(const Entry& entry, size_t gutter, std::string& out) const {
    const model::Excerpt& excerpt = entry.finding.excerpt;
    const size_t first_line_end = options_.show_secrets ? entry.secret.find('\n') : std::string::npos;
    const std::string secret = source_text(entry.secret.substr(0, first_line_end));
    const std::string before = context_text(excerpt.before);
    std::string line = before;
    paint(color_of(entry), secret, line);
    line += context_text(excerpt.after);
    const size_t indent = display_width(before);
    const size_t width = std::max<size_t>(display_width(secret), 1);

    add_margin(std::to_string(entry.finding.start.line), gutter, '|', out);
    // Without colour between them, the pieces could together spell a command.
    out.append(options_.color ? line : log_text(line)) += '\n';
    add_margin("", gutter, '|', out);
    out.append(indent, ' ');
    paint(color_of(entry), '^' + std::string(width - 1, '~'), out);
    out += '\n';
    for (size_t at = first_line_end; at != std::string::npos;) {
      const size_t begin = at + 1;
      at = entry.secret.find('\n', begin);
      add_margin("", gutter, '|', out);
      out.append(source_text(std::string_view(entry.secret).substr(begin, at - begin))) += '\n';
    }
  }

  const ReportOptions& options_;
  std::optional<std::string> last_path_;
  bool last_was_one_line_ = false;
};

}  // namespace

std::unique_ptr<Writer> make_text_writer(const ReportOptions& options) { return std::make_unique<TextWriter>(options); }

}  // namespace uscan::report
