#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>

#include "uscan/records/record_reader.h"
#include "uscan/scan/chunk.h"
#include "uscan/scan/chunk_scanner.h"
#include "uscan/scan/context.h"
#include "uscan/scan/held_text.h"

namespace uscan::scan {

// What a buffer holds besides one chunk's new bytes.
inline constexpr size_t kOverlap = detect::kLeftContext + detect::kRightContext;

// Cuts one leaf into chunks, and has each scanned: here, or by the CPU pool when a CPU is free.
//
// A full buffer is one chunk. Its last kRightContext bytes are only context, so that a secret that starts before them
// is seen whole. They and the kLeftContext bytes before them are carried to the front of the next chunk:
//
//   | left |      own      | right |
//                   | left |      own      | right |
//
// The owned ranges tile the leaf, so each secret is reported once. Lines are counted here, in order, which lets the
// chunks be scanned in any order. A leaf that fits one buffer is never counted unless it has a finding.
//
// Records are read here too, in order, and each chunk takes the fields that lie in it. A chunk is held back while one
// of them is undecided, as the entries of a Kubernetes Secret are until its `kind` comes.
class Chunker {
 public:
  // `permit` may be null. If not, it is kept until the last chunk is scanned.
  Chunker(Context& context, ChunkScanner& scanner, const Leaf& leaf, Buffer& buffer, CountBudget::Permit* permit);

  // Takes the start of the leaf, which is already at the front of the buffer.
  void start(size_t size);

  // Where the next stored bytes go. Never empty.
  std::span<char> space();
  void commit(size_t size);
  void finish();

  // The findings before this stored offset are reported, or with the CPU pool.
  uint64_t reported() const { return held_ ? held_->position().offset : position_.offset; }

  // From now on the buffer stays with its reader: a read that failed to end may still write to it.
  void keep_buffer() { may_hand_over_ = false; }

 private:
  std::span<char> room();
  void transcode(bool last);
  void emit(bool last);
  bool hold_if_undecided(const Chunk& chunk);

  Context& context_;
  ChunkScanner& scanner_;
  const Leaf leaf_;
  Buffer& buffer_;
  CountBudget::Permit* permit_;
  std::shared_ptr<CountBudget::Permit> shared_permit_;
  size_t text_begin_;  // Past a UTF-8 BOM, in the first chunk.
  size_t own_begin_;
  size_t filled_ = 0;
  bool may_hand_over_ = true;
  model::Position position_;
  size_t text_offset_ = 0;  // Of the chunk, in the text as UTF-8.
  records::RecordReader records_;
  std::optional<HeldText> held_;
  std::string wide_;  // UTF-16 or UTF-32 bytes on their way to the buffer.
  size_t wide_filled_ = 0;
  std::string narrow_;
};

// A buffer for the CPU pool to take `size` bytes in, if they are better scanned there than by their reader.
Buffer buffer_for_cpu_pool(Context& context, const Leaf& leaf, size_t size);

// `buffer` holds the chunk's text. It and `permit` last until the chunk is scanned.
void submit_to_cpu_pool(Context& context, const Leaf& leaf, const Chunk& chunk, Buffer buffer,
                        std::shared_ptr<CountBudget::Permit> permit);

// Moves from `permit`, which may be null, to where the chunks of its file can share it.
std::shared_ptr<CountBudget::Permit> share(CountBudget::Permit* permit);

}  // namespace uscan::scan
