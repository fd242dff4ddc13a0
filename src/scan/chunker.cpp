#include "uscan/scan/chunker.h"

#include <algorithm>
#include <cstring>

#include "uscan/model/position.h"

namespace uscan::scan {
namespace {

constexpr size_t kWideStagingSize = size_t{64} << 10;

// A smaller chunk is scanned sooner than another thread wakes.
constexpr size_t kLeastWorthHandingOver = size_t{32} << 10;

// A field this far past the end of a chunk may still displace a match that starts in it.
constexpr size_t kFieldMargin = size_t{4} << 10;

static_assert(records::kReach + records::kLookBack + kFieldMargin <= detect::kRightContext,
              "a chunk's records are read before it is scanned");

}  // namespace

Buffer buffer_for_cpu_pool(Context& context, const Leaf& leaf, size_t size) {
  if (size < kLeastWorthHandingOver || &leaf.sink != &context.sink) return {};
  const bool is_a_cpu_free = context.busy_readers.load() < static_cast<int>(context.tuning.threads);
  return is_a_cpu_free && context.cpu_pool.has_room() ? context.pool.try_acquire() : Buffer();
}

void submit_to_cpu_pool(Context& context, const Leaf& leaf, const Chunk& chunk, Buffer buffer,
                        std::shared_ptr<CountBudget::Permit> permit) {
  context.cpu_pool.submit({std::move(permit), leaf.provenance, std::string(leaf.members), leaf.content, leaf.reported,
                           leaf.cache_key, std::move(buffer), chunk});
}

std::shared_ptr<CountBudget::Permit> share(CountBudget::Permit* permit) {
  return permit != nullptr && *permit ? std::make_shared<CountBudget::Permit>(std::move(*permit)) : nullptr;
}

Chunker::Chunker(Context& context, ChunkScanner& scanner, const Leaf& leaf, Buffer& buffer, CountBudget::Permit* permit)
    : context_(context),
      scanner_(scanner),
      leaf_(leaf),
      buffer_(buffer),
      permit_(permit),
      text_begin_(leaf.content.encoding == TextEncoding::utf8 ? leaf.content.bom_size : 0),
      own_begin_(text_begin_),
      position_(leaf.text_start()),
      records_(leaf.name()) {}

void Chunker::start(size_t size) {
  if (leaf_.content.encoding == TextEncoding::utf8) {
    filled_ = size;
    return;
  }
  const size_t bom_size = leaf_.content.bom_size;
  wide_.assign(buffer_.bytes().data() + bom_size, size - bom_size);
  wide_filled_ = wide_.size();
  transcode(false);
  wide_.resize(kWideStagingSize);
}

std::span<char> Chunker::space() {
  return leaf_.content.encoding == TextEncoding::utf8 ? room() : std::span(wide_).subspan(wide_filled_);
}

void Chunker::commit(size_t size) {
  if (leaf_.content.encoding == TextEncoding::utf8) {
    filled_ += size;
    return;
  }
  wide_filled_ += size;
  transcode(false);
}

void Chunker::finish() {
  if (wide_filled_ > 0) transcode(true);
  if (filled_ > own_begin_) emit(true);
  shared_permit_.reset();
}

// A full buffer waits until more arrives, since it may be the last chunk.
std::span<char> Chunker::room() {
  if (filled_ == buffer_.bytes().size()) emit(false);
  return buffer_.bytes().subspan(filled_);
}

void Chunker::transcode(bool last) {
  narrow_.clear();
  const size_t used = transcode_to_utf8({wide_.data(), wide_filled_}, leaf_.content.encoding, last, narrow_);
  wide_filled_ -= used;
  std::memmove(wide_.data(), wide_.data() + used, wide_filled_);
  for (std::string_view rest = narrow_; !rest.empty();) {
    const std::span<char> into = room();
    const size_t size = rest.copy(into.data(), into.size());
    filled_ += size;
    rest.remove_prefix(size);
  }
}

void Chunker::emit(bool last) {
  const std::string_view text(buffer_.bytes().data() + text_begin_, filled_ - text_begin_);
  const size_t own_end = last ? text.size() : model::code_point_start(text, text.size() - detect::kRightContext);
  Chunk chunk{text, own_begin_ - text_begin_, own_end, position_};
  if (leaf_.may_hold_records()) records_.read(text, text_offset_, last);
  const bool is_held = hold_if_undecided(chunk);
  if (!is_held) chunk.fields = records_.fields_in(text_offset_, text.size());

  Buffer spare = may_hand_over_ && !is_held ? buffer_for_cpu_pool(context_, leaf_, text.size()) : Buffer();
  if (spare) {
    spare.swap_memory(buffer_);
  } else if (!is_held) {
    scanner_.scan(leaf_, chunk);
  }
  if (!last) {
    position_ = advance(position_, text.substr(chunk.own_begin, own_end - chunk.own_begin), leaf_.content.encoding);
    const std::string_view carried = text.substr(own_end - detect::kLeftContext);
    std::memmove(buffer_.bytes().data(), carried.data(), carried.size());
    text_offset_ += own_end - detect::kLeftContext;
    text_begin_ = 0;
    own_begin_ = detect::kLeftContext;
    filled_ = carried.size();
  }
  if (!spare) return;
  if (!shared_permit_) shared_permit_ = share(permit_);
  submit_to_cpu_pool(context_, leaf_, chunk, std::move(spare), shared_permit_);
}

// Returns whether the chunk was taken. As much of what is held is scanned as has been decided.
bool Chunker::hold_if_undecided(const Chunk& chunk) {
  const size_t since = records_.undecided_since().value_or(SIZE_MAX);
  const size_t own_end = text_offset_ + chunk.own_end;
  const size_t decided_end = std::min(own_end, since - std::min(since, kFieldMargin));
  if (held_) {
    held_->append(chunk, text_offset_);
  } else if (decided_end < own_end) {
    held_.emplace(chunk, text_offset_);
  } else {
    return false;
  }
  if (Chunk front = held_->front(decided_end); front.own_end > front.own_begin) {
    front.fields = records_.fields_in(held_->offset(), front.text.size());
    scanner_.scan(leaf_, front);
    held_->drop(front, leaf_.content.encoding);
  }
  if (decided_end == own_end) held_.reset();
  return true;
}

}  // namespace uscan::scan
