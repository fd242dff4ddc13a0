// The running text of Office Open XML and OpenDocument files. Editors cut a word into runs wherever formatting,
// spell checking or editing history changes, so the markup is dropped and each paragraph becomes one line.
#include <initializer_list>

#include "bytes.h"
#include "extractors/extractor.h"
#include "extractors/office_tables.h"
#include "extractors/xml_parser.h"
#include "uscan/base/ascii.h"

namespace uscan::unpack {
namespace {

bool is_any(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

class OfficeText final : public Extractor, private XmlParser::Handler {
 public:
  OfficeText(Input& input, bool is_open_document, SharedStrings* strings)
      : Extractor(input.budget()),
        input_(input),
        parser_(*this),
        tables_(strings),
        is_open_document_(is_open_document) {}

 private:
  bool generate(std::string& out) override {
    const std::string_view piece = input_.need(1);
    input_.consume(piece.size());
    if (is_broken_) {
      out += piece;
    } else if (const std::optional<Failure> failure = parser_.parse(piece)) {
      fail(failure);
      is_broken_ = true;
      end_paragraph();
      const std::string_view unparsed = parser_.unparsed();
      text_ += unparsed;
      // A piece that there was no room for never reached the parser.
      if (unparsed.empty() || !(unparsed.ends_with(piece) || piece.ends_with(unparsed))) text_ += piece;
    } else if (piece.empty() && !attributes_.empty()) {
      end_paragraph();
    }
    const size_t released = tables_.release(text_, text_offset_, piece.empty() || is_broken_, out);
    text_.erase(0, released);
    text_offset_ += released;
    return !piece.empty();
  }

  void on_start(std::string_view element) override {
    element_ = element;
    tables_.on_start(element);
    if (is_any(element, {"br", "cr", "line-break"}) || (is_any(element, {"p", "h"}) && has_text_)) end_paragraph();
    if (is_any(element, {"tab", "rPh"}) || (is_open_document_ && is_any(element, {"annotation", "note"})))
      separate('\t');
    if (is_open_document_ && element == "s") separate(' ');
  }

  // Links and descriptions wait for the end of the paragraph, so that they do not cut its text.
  void on_attribute(std::string_view name, std::string_view value) override {
    tables_.on_attribute(name, value);
    if (!is_any(name, {"href", "instr", "descr", "tooltip", "current-value", "formula"}) || value.empty()) return;
    attributes_.append("\t").append(value);
    if (attributes_.size() > kMiB) end_paragraph();
  }

  void on_text(std::string_view text) override {
    const bool keeps_spaces = is_open_document_ ? has_text_ : is_any(element_, {"t", "delText", "instrText"});
    if (!keeps_spaces && trim(text).empty()) return;
    // Deleted text, field codes and formulas stand between the runs without being part of them.
    if (!is_open_document_ && element_ != last_text_element_) {
      separate('\t');
      last_text_element_ = element_;
    }
    tables_.on_text(text, text_offset_ + text_.size());
    text_ += text;
    has_text_ = true;
  }

  void on_end(std::string_view element) override {
    element_.clear();
    tables_.on_end(element);
    if (is_any(element, {"p", "h", "si", "row", "comment", "threadedComment", "cm"})) end_paragraph();
    if (is_any(element, {"c", "v", "author", "creator"})) separate('\t');
  }

  void separate(char separator) {
    if (has_text_) text_ += separator;
  }

  void end_paragraph() {
    text_.append(attributes_).append("\n");
    attributes_.clear();
    has_text_ = false;
  }

  Input& input_;
  XmlParser parser_;
  OfficeTables tables_;
  bool is_open_document_;
  std::string text_;  // Not yet given out.
  size_t text_offset_ = 0;
  std::string attributes_;
  std::string element_;  // The element that was opened last, until any is closed.
  std::string last_text_element_;
  bool has_text_ = false;   // On the current line.
  bool is_broken_ = false;  // The rest is passed on with its markup.
};

}  // namespace

bool is_office_text_part(std::string_view name, bool in_office_document) {
  if (!name.ends_with(".xml")) return false;
  for (const std::string_view start :
       {"word/document", "word/header", "word/footer", "word/footnotes", "word/endnotes", "word/comments",
        "word/glossary/document", "xl/sharedStrings", "xl/worksheets/", "xl/comments", "xl/drawings/", "ppt/slides/",
        "ppt/notesSlides/", "ppt/comments/"}) {
    if (name.starts_with(start)) return true;
  }
  return in_office_document && (is_any(name, {"content.xml", "styles.xml"}) || name.ends_with("/content.xml"));
}

std::unique_ptr<Extractor> extract_office_text(Input& part, std::string_view part_path, SharedStrings* strings) {
  return std::make_unique<OfficeText>(part, part_path.ends_with("content.xml") || part_path.ends_with("styles.xml"),
                                      strings);
}

}  // namespace uscan::unpack
