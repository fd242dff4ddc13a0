#include "uscan/detect/survey.h"

#include <algorithm>
#include <functional>

namespace uscan::detect {
namespace {

// Less is read sooner than looked up.
constexpr size_t kShortestCopy = 256;

uint32_t offset_of(const Hit& hit) { return hit.offset; }
uint32_t offset_of(const Run& run) { return run.begin; }
uint32_t offset_of(uint32_t escape) { return escape; }

// The sums wrap, so that a move may go back too.
Hit moved(const Hit& hit, uint32_t by) { return {hit.offset + by, hit.literal}; }
Run moved(const Run& run, uint32_t by) { return {run.begin + by, run.end + by}; }
uint32_t moved(uint32_t escape, uint32_t by) { return escape + by; }

template <typename Candidate>
void append_list(const std::vector<Candidate>& known, const Copy& copy, std::vector<Candidate>& out) {
  const auto is_before = [](const Candidate& candidate, uint64_t offset) { return offset_of(candidate) < offset; };
  const auto first = std::lower_bound(known.begin(), known.end(), copy.from, is_before);
  const auto last = std::lower_bound(first, known.end(), copy.from + copy.size, is_before);
  const auto by = static_cast<uint32_t>(copy.to - copy.from);
  for (auto added = out.insert(out.end(), first, last); added != out.end(); ++added) *added = moved(*added, by);
}

void append(const Candidates& known, const Copy& copy, Candidates& out) {
  append_list(known.hits, copy, out.hits);
  append_list(known.runs, copy, out.runs);
  append_list(known.escapes, copy, out.escapes);
}

// What is left of a copy between its first line end and its last.
Copy whole_lines_of(std::string_view text, const Copy& copy) {
  const std::string_view bytes = text.substr(copy.to, copy.size);
  const size_t first = bytes.find('\n');
  if (first == std::string_view::npos) return {};
  return {.to = copy.to + first + 1, .from = copy.from + first + 1, .size = bytes.rfind('\n') - first};
}

// Fills `out` for all of `text`. Returns how many bytes it did not read.
size_t piece_together(const Prefilter& prefilter, std::string_view text, const Candidates& known,
                      std::span<const Copy> copies, Candidates& out) {
  out.clear();
  Candidates fresh;
  size_t done = 0;
  size_t taken_over = 0;
  const auto read_up_to = [&](size_t end) {
    prefilter.find(text.substr(done, end - done), fresh);
    append(fresh, {.to = done, .from = 0, .size = end - done}, out);
  };
  for (const Copy& copy : copies) {
    const Copy lines = whole_lines_of(text, copy);
    if (lines.size < kShortestCopy || !prefilter.keeps_to_lines()) continue;
    read_up_to(lines.to);
    append(known, lines, out);
    done = lines.to + lines.size;
    taken_over += lines.size;
  }
  read_up_to(text.size());
  return taken_over;
}

}  // namespace

Survey::Survey(const Prefilter& prefilter, std::string_view text, const Survey* base, std::span<const Copy> copies)
    : prefilter_(&prefilter), text_(text) {
  if (base == nullptr) {
    prefilter.find(text, found_);
    return;
  }
  // A version has about as many as its base.
  const auto make_room = [](auto& list, const auto& of_base) { list.reserve(of_base.size() + of_base.size() / 8); };
  make_room(found_.hits, base->found_.hits);
  make_room(found_.runs, base->found_.runs);
  make_room(found_.escapes, base->found_.escapes);
  bytes_taken_over_ = piece_together(prefilter, text, base->found_, copies, found_);
}

bool Survey::holds(std::string_view part) const {
  const std::less_equal<> is_no_later;
  return is_no_later(text_.data(), part.data()) && is_no_later(part.data() + part.size(), text_.data() + text_.size());
}

void Survey::find(std::string_view part, Candidates& out) const {
  if (part.size() == text_.size()) {
    out = found_;
    return;
  }
  const Copy all{.to = 0, .from = static_cast<uint64_t>(part.data() - text_.data()), .size = part.size()};
  piece_together(*prefilter_, part, found_, {&all, 1}, out);
}

}  // namespace uscan::detect
