// The text of a PDF: its pages, then its strings and remaining streams, then whatever lies between its objects.
// Debian's libraries that extract PDF text, Poppler and MuPDF, are under the GPL and AGPL.
#include <map>

#include "bytes.h"
#include "extractors/extractor.h"
#include "extractors/pdf/characters.h"
#include "extractors/pdf/content.h"
#include "extractors/text.h"

namespace uscan::unpack {
namespace {

using pdf::Object;
using pdf::Value;

constexpr int kMaxPageTreeDepth = 64;
constexpr size_t kMaxAttachmentNames = 10'000;

// Images, font programs, colour profiles, functions, shadings and cross-reference tables.
bool is_graphics(const Value& stream) {
  for (const char* key : {"Width", "Length1", "N", "FunctionType", "ShadingType", "W"}) {
    if (stream[key]) return true;
  }
  const std::string& subtype = stream["Subtype"].text;
  return subtype == "Type1C" || subtype == "CIDFontType0C" || subtype == "OpenType";
}

bool draws_text(std::string_view head) {
  return contains(head, "BT") && (contains(head, "Tj") || contains(head, "TJ"));
}

class PdfText final : public Extractor {
 public:
  explicit PdfText(Layer& layer)
      : Extractor(layer.budget()), whole_(layer.seekable()), file_(whole_, budget()), fonts_(file_) {
    if (file_.is_locked()) pass_ = Pass::stray;
  }

  void open_attachments(Layer& layer) override {
    if (attachments_.empty() || !layer.admit(Kind::document)) return;
    for (Object* object : attachments_) {
      if (layer.halted()) return;
      const auto named = attachment_names_.find(object);
      const std::string name = named != attachment_names_.end() ? named->second : std::to_string(object->number);
      const std::unique_ptr<pdf::Stream> stream = file_.open_stream(object);
      layer.open_member(name, stream->input(), Origin::counted);
      if (!stream->input().failure() && stream->failure()) layer.fail_member(name, *stream->failure());
    }
  }

 private:
  // Each goes over all the objects.
  enum class Pass : uint8_t { pages, strings, streams, stray };

  bool generate(std::string& out) override {
    if (stream_) {
      continue_stream(out);
    } else if (!page_streams_.empty()) {
      // A stream that several pages share has the same text on each.
      if (!page_streams_.back()->was_opened) stream_ = file_.open_stream(page_streams_.back());
      page_streams_.pop_back();
    } else if (content_) {
      content_->finish(out);
      fail(content_->failure());
      content_.reset();
    } else if (next_object_ < file_.objects().size()) {
      visit(file_.objects()[next_object_++], out);
    } else if (pass_ != Pass::stray) {
      pass_ = static_cast<Pass>(static_cast<int>(pass_) + 1);
      next_object_ = 0;
    } else {
      fail(file_.failure());
      return false;
    }
    return true;
  }

  void visit(Object& object, std::string& out) {
    if (pass_ == Pass::pages && object.is_page) start_page(file_.load(object));
    if (pass_ == Pass::strings && object.has_string) append_strings(file_.load(object), out);
    if (pass_ == Pass::streams && object.has_stream && !object.was_opened) start_other_stream(object);
    if (pass_ == Pass::stray && object.is_stray) {
      stream_ = std::make_unique<pdf::Stream>(whole_, object.begin, object.end, Value(), Value(), budget());
    }
  }

  void start_page(Value page) {
    const auto add_stream = [&](const Value& reference) {
      Object* object = file_.find(reference);
      if (object != nullptr && object->has_stream) page_streams_.push_back(object);
    };
    add_stream(page["Contents"]);
    if (page_streams_.empty()) {
      for (const Value& part : file_.resolve(page["Contents"]).items) add_stream(part);
    }
    std::ranges::reverse(page_streams_);
    for (int depth = 0; page && !page["Resources"] && depth < kMaxPageTreeDepth; ++depth) {
      page = file_.resolve(page["Parent"]);
    }
    fonts_.use(page["Resources"]);
    content_.emplace(fonts_, columns_);
  }

  // Forms, the pages of earlier revisions, metadata, scripts and attachments.
  void start_other_stream(Object& object) {
    const Value dictionary = file_.load(object);
    if (dictionary["Type"].is_name("EmbeddedFile") || attachment_names_.contains(&object)) {
      return attachments_.push_back(&object);
    }
    if (is_graphics(dictionary)) return;
    stream_ = file_.open_stream(&object);
    const std::string_view head = stream_->input().need(kSniffSize);
    if (dictionary["BBox"] || draws_text(head)) {
      if (dictionary["Resources"]) fonts_.use(dictionary["Resources"]);
      content_.emplace(fonts_, columns_);
    } else if (classify(head).kind == Kind::binary) {
      stream_.reset();
    }
  }

  void continue_stream(std::string& out) {
    Input& input = stream_->input();
    if (content_) {
      if (content_->step(input, out)) return;
    } else if (const std::string_view piece = input.need(1); !piece.empty()) {
      append_without_controls(out, piece);
      return input.consume(piece.size());
    } else {
      out += '\n';
    }
    file_.fail(stream_->failure());
    stream_.reset();
  }

  void append_strings(const Value& value, std::string& out) {
    if (value.is(Value::Type::string)) append_field(out, {}, pdf::decode_text_string(value.text));
    for (const Value& item : value.items) {
      // A form field has its name in T and its value in V.
      if (item.key == "V" && item.is(Value::Type::string) && value["T"].text.size() <= kMaxFieldNameSize) {
        append_field(out, pdf::decode_text_string(value["T"].text), pdf::decode_text_string(item.text));
      } else {
        append_strings(item, out);
      }
    }
    const Object* attachment = file_.find(value["EF"]["F"]);
    if (attachment != nullptr && attachment_names_.size() < kMaxAttachmentNames) {
      const std::string name = pdf::decode_text_string(value[value["UF"] ? "UF" : "F"].text);
      if (!name.empty()) attachment_names_[attachment] = name.substr(0, kMaxFieldNameSize);
    }
  }

  ByteSource& whole_;
  pdf::File file_;
  pdf::Fonts fonts_;
  pdf::Columns columns_;
  Pass pass_ = Pass::pages;
  size_t next_object_ = 0;
  std::vector<Object*> page_streams_;  // The next one is last.
  std::unique_ptr<pdf::Stream> stream_;
  std::optional<pdf::ContentReader> content_;  // Without it, a stream is plain text.
  std::vector<Object*> attachments_;
  std::map<const Object*, std::string> attachment_names_;
};

}  // namespace

std::unique_ptr<Extractor> extract_pdf(Layer& layer) { return std::make_unique<PdfText>(layer); }

}  // namespace uscan::unpack
