// The texts and blobs of a SQLite database. The file is read directly, because the SQLite library holds each value
// whole in memory, gives up on a table at its first damaged page, and never shows the rows on freed pages.
#include "bytes.h"
#include "extractors/extractor.h"
#include "extractors/sqlite/values.h"
#include "extractors/text.h"
#include "uscan/base/ascii.h"
#include "uscan/records/table.h"

namespace uscan::unpack {
namespace {

// An assignment serves the rules that look for a provider's name too, but it cannot hold every title and password.
void append_cell(std::string& out, std::string_view column, std::string_view value) {
  const bool is_one_line = value.find_first_of("\t\r\n") == std::string_view::npos;
  const bool is_assignable = std::ranges::all_of(column, is_word) && std::ranges::all_of(value, is_word);
  const bool is_document = value.starts_with("{\"") || value.starts_with("[{");
  if (is_assignable || !is_one_line || is_document ||
      records::kind_of_cell(column) != records::CellKind::credential_title) {
    return append_field(out, column, value);
  }
  out.append(column).append(records::kPairSign).append(value).append("\n");
}

class SqliteText final : public Extractor {
 public:
  explicit SqliteText(Layer& layer) : Extractor(layer.budget()), whole_(layer.seekable()), values_(whole_, budget()) {}

  // Walks the database again, so that no list of them has to be kept.
  void open_attachments(Layer& layer) override {
    if (!has_attachments_ || !layer.admit(Kind::document)) return;
    for (SqliteValues values(whole_, budget()); values.next();) {
      if (!is_attachment(values)) continue;
      Part bytes(values.input(), values.left());
      layer.open_member(values.place(), bytes);
    }
  }

 private:
  static bool is_attachment(SqliteValues& values) {
    if (values.is_text()) return false;
    const std::optional<Signature> signature = identify(values.peek(kSniffSize));
    // That magic is so short that a table of a million hashes would have it.
    return signature && signature->format != Format::compress;
  }

  bool generate(std::string& out) override {
    if (is_in_value_) {
      is_in_value_ = append_piece(out);
      if (!is_in_value_) end_line(out);
    } else if (!values_.next()) {
      if (values_.is_damaged()) fail(corrupt("the SQLite database is damaged or cut short"));
      return false;
    } else if (is_attachment(values_)) {
      has_attachments_ = true;
    } else {
      start_value(out);
    }
    return true;
  }

  void start_value(std::string& out) {
    const Content content =
        values_.is_text() ? Content{Kind::text, values_.encoding()} : classify(values_.peek(kSniffSize));
    encoding_ = content.encoding;
    is_in_value_ = values_.left() > kSniffSize || content.kind == Kind::binary;
    if (is_in_value_) return;
    std::string text;
    append_piece(text);
    append_cell(out, values_.column(), text);
  }

  // Whether the value goes on.
  bool append_piece(std::string& out) {
    std::string_view piece = values_.peek(kSniffSize);
    const bool is_last = piece.size() < kSniffSize || piece.size() == values_.left();
    if (encoding_ == TextEncoding::utf8) {
      append_without_controls(out, piece);
    } else {
      piece = piece.substr(0, transcode_to_utf8(piece, encoding_, is_last, out));
    }
    values_.input().consume(piece.size());
    return !is_last;
  }

  ByteSource& whole_;
  SqliteValues values_;
  TextEncoding encoding_ = TextEncoding::utf8;
  bool is_in_value_ = false;
  bool has_attachments_ = false;
};

}  // namespace

std::unique_ptr<Extractor> extract_sqlite(Layer& layer) { return std::make_unique<SqliteText>(layer); }

}  // namespace uscan::unpack
