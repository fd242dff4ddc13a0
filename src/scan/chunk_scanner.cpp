#include "uscan/scan/chunk_scanner.h"

#include <algorithm>
#include <optional>

#include "uscan/model/position.h"
#include "uscan/records/record_reader.h"
#include "uscan/scan/excerpt.h"
#include "uscan/scan/inline_markers.h"
#include "uscan/scan/surroundings.h"

namespace uscan::scan {
namespace {

using detect::Match;

constexpr size_t kBatchSize = 256;

// All of a finding but its place.
model::Finding describe(const Leaf& leaf, const Match& match) {
  model::Finding finding{.rule = match.rule,
                         .confidence = match.confidence,
                         .checksum = match.checksum,
                         .file = leaf.provenance.file,
                         .project_file = leaf.provenance.project_file(),
                         .members = std::string(leaf.members),
                         .secret = match.secret,
                         .encodings = match.encodings,
                         .source = std::string(leaf.provenance.source),
                         .layer = std::string(leaf.provenance.layer),
                         .version = std::string(leaf.provenance.version)};
  if (leaf.content.encoding != TextEncoding::utf8) {
    const bool is_utf16 =
        leaf.content.encoding == TextEncoding::utf16le || leaf.content.encoding == TextEncoding::utf16be;
    finding.encodings.insert(finding.encodings.begin(), is_utf16 ? detect::Encoding::utf16 : detect::Encoding::utf32);
  }
  finding.encodings.insert(finding.encodings.begin(), leaf.content.base64_layers, detect::Encoding::base64);
  return finding;
}

detect::Medium medium_of(unpack::Kind kind) {
  switch (kind) {
    case unpack::Kind::text:
      return detect::Medium::text;
    case unpack::Kind::mail:
      return detect::Medium::mail;
    case unpack::Kind::folded:
      return detect::Medium::folded;
    case unpack::Kind::rich_text:
      return detect::Medium::rich_text;
    case unpack::Kind::program:
      return detect::Medium::program;
    default:
      return detect::Medium::data;
  }
}

void place_at(const unpack::EncodedRun& run, model::Finding& finding) {
  finding.start = run.begin;
  finding.end = run.end;
  finding.match_line = run.begin.line;
}

records::Fields read_records(const Leaf& leaf, std::string_view text) {
  if (!leaf.may_hold_records()) return {};
  records::RecordReader reader(leaf.name());
  reader.read(text, 0, true);
  return reader.fields_in(0, text.size());
}

// Gives the positions of a chunk's matches, in order, counting each byte once.
class Locator {
 public:
  Locator(const Chunk& chunk, TextEncoding encoding)
      : text_(chunk.text), encoding_(encoding), at_(chunk.own_begin), position_(chunk.position) {}

  void locate(const Match& match, model::Finding& finding) {
    const size_t start = std::max(at_, model::code_point_start(text_, match.begin));
    position_ = position_of(start);
    at_ = start;
    finding.start = position_of(match.begin);
    finding.end = position_of(match.end);
    const size_t lead_size = match.begin - std::min(match.match_begin, match.begin);
    finding.match_line =
        finding.start.line - std::ranges::count(text_.substr(match.begin - lead_size, lead_size), '\n');
  }

 private:
  model::Position position_of(size_t at) const { return advance(position_, text_.substr(at_, at - at_), encoding_); }

  std::string_view text_;
  TextEncoding encoding_;
  size_t at_;
  model::Position position_;
};

}  // namespace

void ChunkScanner::scan(const Leaf& leaf, const Chunk& chunk) {
  const Statistics::Timer timer(context_.statistics, Stage::detect);
  const records::Fields of_whole_leaf = chunk.fields ? records::Fields() : read_records(leaf, chunk.text);
  const detect::Text text{.bytes = chunk.text,
                          .path = path_of(leaf),
                          .fields = chunk.fields ? *chunk.fields : of_whole_leaf,
                          .medium = medium_of(leaf.content.kind),
                          .may_hold_nul = !leaf.content.is_plain};
  const std::span<const Match> matches = memo_ != nullptr ? memo_->search(scanner_, text, chunk) : scanner_.scan(text);
  if (!matches.empty()) report(leaf, chunk, matches);
}

void ChunkScanner::scan_name(const Leaf& leaf, std::string_view head) {
  for (const Match& match : scanner_.scan_name(path_of(leaf), head.substr(0, unpack::kSniffSize))) {
    if (is_wanted(match)) batch_.push_back(describe(leaf, match));
  }
  flush(leaf);
}

// From the project root, so that the findings do not depend on where a checkout lies or how PATH was spelled.
std::string_view ChunkScanner::path_of(const Leaf& leaf) {
  path_.clear();
  leaf.provenance.append_project_file(path_);
  return path_ += leaf.members;
}

bool ChunkScanner::is_wanted(const Match& match) const {
  return match.confidence >= context_.options.min_confidence && match.rule->severity >= context_.options.min_severity;
}

void ChunkScanner::report(const Leaf& leaf, const Chunk& chunk, std::span<const Match> matches) {
  const Statistics::Timer timer(context_.statistics, Stage::report);
  const model::EventSink::Needs needs = leaf.sink.needs();
  Locator locator(chunk, leaf.content.encoding);
  std::optional<InlineMarkers> markers;
  for (size_t index = 0; index < matches.size(); ++index) {
    const Match& match = matches[index];
    if (match.begin < chunk.own_begin || match.begin >= chunk.own_end || !is_wanted(match)) continue;
    model::Finding& finding = batch_.emplace_back(describe(leaf, match));
    locator.locate(match, finding);
    if (finding.start.offset < leaf.reported) {
      batch_.pop_back();
      continue;
    }
    if (leaf.content.encoded_run) place_at(*leaf.content.encoded_run, finding);
    if (context_.options.inline_markers) {
      if (!markers) markers.emplace(chunk.text);
      finding.allowed_inline = markers->cover(match);
    }
    if (needs.excerpt) finding.excerpt = make_excerpt(chunk.text, matches, index);
    if (needs.surroundings) finding.surroundings = make_surroundings(chunk.text, matches, index);
    if (needs.match_and_line_text) {
      finding.match_text = chunk.text.substr(match.match_begin, match.match_end - match.match_begin);
      finding.line_text = lines_around(chunk.text, match.match_begin, match.match_end);
    }
    if (batch_.size() == kBatchSize) flush(leaf);
  }
  flush(leaf);
}

void ChunkScanner::flush(const Leaf& leaf) {
  if (batch_.empty()) return;
  if (leaf.cache_key) context_.cache->spoil(*leaf.cache_key);
  leaf.sink.findings(batch_);
  batch_.clear();
}

}  // namespace uscan::scan
