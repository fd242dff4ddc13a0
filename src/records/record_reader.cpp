#include "uscan/records/record_reader.h"

#include <array>
#include <utility>

#include "name_hint.h"
#include "reader.h"
#include "uscan/base/rich_text.h"
#include "uscan/records/cues.h"

namespace uscan::records {
namespace {

constexpr unsigned bit(Cue cue) { return 1U << static_cast<unsigned>(cue); }

struct Format {
  unsigned cues;
  Start (*start)(const Surroundings&);
  std::unique_ptr<Reader> (*make)();
};

constexpr Format kFormats[] = {
    {bit(Cue::insert) | bit(Cue::replace) | bit(Cue::table) | bit(Cue::copy), start_of_sql_statement, make_sql_reader},
    {bit(Cue::table), start_of_markup_table, make_markup_table_reader},
    {bit(Cue::rule), start_of_pipe_table, make_pipe_table_reader},
    {bit(Cue::secret) | bit(Cue::data), start_of_yaml_secret, make_yaml_secret_reader},
    {bit(Cue::secret) | bit(Cue::data), start_of_json_secret, make_json_secret_reader},
    {bit(Cue::pair), start_of_pair, make_pair_reader},
};

// Null for most inputs.
std::unique_ptr<Reader> reader_for_head(std::string_view head, NameHint hint) {
  if (is_har(head)) return make_har_reader();
  if (head.starts_with(rich_text::kOpening)) return make_rich_text_table_reader();
  if (is_word_xml(head)) return make_word_xml_reader();
  if (is_rows_without_table(head)) return make_markup_table_reader();
  return hint == NameHint::other_syntax ? nullptr : make_delimited_reader(head, hint == NameHint::table);
}

// A reader, and how far it has come.
struct Lane {
  std::unique_ptr<Reader> reader;
  size_t at = 0;
  bool is_awake = false;
};

}  // namespace

// Each format has a lane of its own, since one may hold another, as a ConfigMap holds SQL.
class RecordReader::Lanes {
 public:
  explicit Lanes(std::unique_ptr<Reader> for_whole_input) {
    lanes_.back().is_awake = for_whole_input != nullptr;
    lanes_.back().reader = std::move(for_whole_input);
  }

  void read(std::string_view text, size_t offset, bool is_last) {
    text_ = text;
    offset_ = offset;
    const size_t end = offset + (is_last ? text.size() : text.size() - std::min(text.size(), kReach));
    follow_cues(end);
    for (Lane& lane : lanes_) {
      run(lane, end);
      if (is_last && lane.is_awake) lane.reader->finish(fields_);
      lane.is_awake = lane.is_awake && !is_last;
    }
  }

  std::optional<size_t> undecided_since() const {
    std::optional<size_t> first;
    for (const Lane& lane : lanes_) {
      const std::optional<size_t> since = lane.is_awake ? lane.reader->undecided_since() : std::nullopt;
      if (since && (!first || *since < *first)) first = since;
    }
    return first;
  }

  Fields& fields() { return fields_; }

 private:
  void follow_cues(size_t end) {
    static const detect::SimdLevel level = detect::best_simd_level();
    constexpr size_t kRestOfCue = 3;
    const std::string_view searched = text_.substr(0, end - offset_ + kRestOfCue);
    while (const std::optional<CueHit> hit = find_cue(searched, next_cue_ - offset_, level)) {
      next_cue_ = offset_ + hit->offset + 1;
      for (size_t format = 0; format < std::size(kFormats); ++format) {
        if ((kFormats[format].cues & bit(hit->cue)) != 0) wake(lanes_[format], kFormats[format], hit->offset);
      }
    }
    next_cue_ = std::max(next_cue_, end);
  }

  void wake(Lane& lane, const Format& format, size_t cue) {
    if (lane.is_awake) run(lane, offset_ + cue);
    if (lane.at > offset_ + cue) return;
    const size_t back = std::min(cue, kLookBack);
    const Start start = format.start({text_.substr(cue - back, back), text_.substr(cue, kReach)});
    if (!start) return;
    // The step that stands at the cue may be the last of the record before.
    if (lane.is_awake) run(lane, offset_ + cue + 1);
    if (lane.is_awake || offset_ + cue - *start < lane.at) return;
    if (!lane.reader) lane.reader = format.make();
    lane.at = offset_ + cue - *start;
    lane.is_awake = true;
  }

  // Takes every step that starts before `end`.
  void run(Lane& lane, size_t end) {
    while (lane.is_awake && lane.at < end) {
      const std::string_view ahead = text_.substr(lane.at - offset_, kReach);
      const Step step = lane.reader->step({ahead, lane.at, ahead.size() < kReach}, fields_);
      lane.at += step.used;
      lane.is_awake = step.goes_on;
      const std::optional<size_t> since = lane.reader->undecided_since();
      if (since && *since + kLongestWait < lane.at) lane.reader->stop_waiting(fields_);
    }
  }

  std::array<Lane, std::size(kFormats) + 1> lanes_;
  size_t next_cue_ = 0;
  Fields fields_;
  std::string_view text_;  // Only during read.
  size_t offset_ = 0;
};

RecordReader::RecordReader(std::string_view path) : path_(path) {}
RecordReader::~RecordReader() = default;

void RecordReader::read(std::string_view text, size_t offset, bool is_last) {
  if (!std::exchange(has_started_, true)) {
    const std::string_view head = text.substr(0, kReach);
    const NameHint hint = hint_of(path_, head);
    if (hint == NameHint::program) return;
    lanes_ = std::make_unique<Lanes>(reader_for_head(head, hint));
  }
  if (lanes_) lanes_->read(text, offset, is_last);
}

std::optional<size_t> RecordReader::undecided_since() const {
  return lanes_ ? lanes_->undecided_since() : std::nullopt;
}

Fields RecordReader::fields_in(size_t offset, size_t size) {
  Fields inside;
  if (!lanes_ || lanes_->fields().empty()) return inside;
  std::erase_if(lanes_->fields(), [&](const detect::Field& field) { return field.begin < offset; });
  for (const detect::Field& field : lanes_->fields()) {
    if (field.end > offset + size) continue;
    inside.push_back(field);
    inside.back().begin -= offset;
    inside.back().end -= offset;
  }
  return inside;
}

}  // namespace uscan::records
