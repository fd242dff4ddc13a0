#include "extractors/office_strings.h"

#include "extractors/office_tables.h"
#include "extractors/xml_parser.h"

namespace uscan::unpack {
namespace {

using records::CellKind;

constexpr size_t kMostStrings = 8'000'000;
constexpr size_t kMostTitles = 16384;
constexpr uint16_t kEmpty = 0;
constexpr uint16_t kFirstKind = 1;
constexpr uint16_t kFirstTitle = kFirstKind + static_cast<uint16_t>(CellKind::other) + 1;

}  // namespace

class SharedStrings::Parser final : public XmlParser::Handler {
 public:
  explicit Parser(SharedStrings& strings) : strings_(strings) {}

  void on_start(std::string_view element) override {
    if (element == "si") text_ = {};
    if (element == "rPh") text_.close();
    is_in_text_ = element == "t";
  }
  void on_attribute(std::string_view /*name*/, std::string_view /*value*/) override {}
  void on_text(std::string_view text) override {
    if (is_in_text_) text_.append(text);
  }
  void on_end(std::string_view element) override {
    is_in_text_ = false;
    if (element == "si") strings_.add(text_.get());
  }

 private:
  SharedStrings& strings_;
  CellText text_;
  bool is_in_text_ = false;
};

void SharedStrings::read(Input& part) {
  Parser handler(*this);
  XmlParser parser(handler);
  for (std::string_view piece = part.peek(1); !piece.empty() && !parser.parse(piece); piece = part.peek(1)) {
    part.consume(piece.size());
  }
}

void SharedStrings::add(std::string_view text) {
  if (entries_.size() == kMostStrings) {
    is_overfull_ = true;
    return;
  }
  Entry& entry = entries_.emplace_back();
  if (text.empty()) return;
  const CellKind kind = records::kind_of_cell(text);
  entry.own = kind == CellKind::credential_title ? number_of(text) : kFirstKind + static_cast<uint16_t>(kind);
}

// With so many titles the rest are data that only mentions a password, and any title will do for them.
SharedStrings::TitleNumber SharedStrings::number_of(std::string_view title) {
  if (const auto known = numbers_.find(title); known != numbers_.end()) return known->second;
  if (titles_.size() == kMostTitles) return kFirstTitle;
  const auto added = numbers_.emplace(title, kFirstTitle + titles_.size()).first;
  titles_.push_back(added->first);
  return added->second;
}

std::optional<records::Cell> SharedStrings::cell_of(size_t index) const {
  if (index >= entries_.size() || entries_[index].own == kEmpty) return std::nullopt;
  const TitleNumber own = entries_[index].own;
  if (own < kFirstTitle) return records::Cell{.kind = static_cast<CellKind>(own - kFirstKind)};
  return records::Cell{.kind = CellKind::credential_title, .text = titles_[own - kFirstTitle]};
}

void SharedStrings::set_name(size_t index, std::string_view title) {
  if (entries_[index].name == kEmpty) entries_[index].name = number_of(title);
}

std::string_view SharedStrings::name_of(size_t index) const {
  if (index >= entries_.size() || entries_[index].name == kEmpty) return {};
  return titles_[entries_[index].name - kFirstTitle];
}

}  // namespace uscan::unpack
