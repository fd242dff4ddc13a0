#include "uscan/scan/item_scanner.h"

#include <optional>

#include "uscan/scan/chunker.h"
#include "uscan/scan/rescans.h"

namespace uscan::scan {

using model::FileCounter;

// Scans what unpacking finds in one item, and notes how that item ends.
class ItemScanner::LeafVisitor final : public unpack::Visitor {
 public:
  LeafVisitor(ItemScanner& owner, const model::Provenance& provenance, model::EventSink& sink,
              std::optional<uint64_t> reported, const std::optional<cache::Key>& key)
      : owner_(owner), provenance_(provenance), sink_(sink), reported_(reported), key_(key) {}

  void leaf(std::string_view members, unpack::Content content, ByteSource& bytes) override {
    const std::span<char> head = owner_.buffer().bytes().first(unpack::kSniffSize);
    const Filled filled = fill(bytes, head);
    content.bom_size = std::min<size_t>(content.bom_size, filled.size);
    const std::optional<uint64_t> reported = std::exchange(reported_, std::nullopt);
    const Leaf leaf{provenance_, members, content, sink_, reported.value_or(0), key_};
    has_leaf_ = has_leaf_ || content.kind != unpack::Kind::binary;
    if (!content.is_sequel && !reported) owner_.chunk_scanner_.scan_name(leaf, {head.data(), filled.size});
    if (content.kind == unpack::Kind::binary) {
      if (content.is_sequel) return;  // A picture among a program's resources is no file to skip.
      owner_.tally_.add(model::IoCounter::binary_skipped);
      return skipped(members, SkipReason::binary);
    }
    MemorySource nothing("");
    const bool has_more = filled.size == head.size() && !filled.failure;
    owner_.scan_text(leaf, filled.size, has_more ? bytes : nothing);
  }

  void skipped(std::string_view members, SkipReason reason) override {
    if (members.empty() && !has_leaf_ && ending_ == FileCounter::scanned) ending_ = FileCounter::skipped;
    if (key_ && memory_.skips.size() <= kMostSkips) memory_.skips.push_back({std::string(members), reason});
    sink_.skip(provenance_.location(provenance_.file + std::string(members)), reason);
  }

  void failed(std::string_view members, const Failure& failure) override {
    ending_ = FileCounter::failed;
    if (owner_.context_.stop.raised()) return;
    sink_.error(provenance_.location(provenance_.file + std::string(members)), failure);
  }

  FileCounter ending() const { return owner_.context_.stop.raised() ? FileCounter::failed : ending_; }

  void remember_if_whole() const {
    if (key_ && ending() == FileCounter::scanned && memory_.skips.size() <= kMostSkips)
      owner_.context_.cache->remember(*key_, memory_);
  }

 private:
  static constexpr size_t kMostSkips = 20'000;

  ItemScanner& owner_;
  const model::Provenance& provenance_;
  model::EventSink& sink_;
  std::optional<uint64_t> reported_;  // Of the first leaf.
  const std::optional<cache::Key>& key_;
  cache::Memory memory_;
  bool has_leaf_ = false;
  FileCounter ending_ = FileCounter::scanned;
};

void ItemScanner::scan(const Item& item, model::EventSink& sink) {
  tally_.add(FileCounter::seen);
  if (item.size && context_.options.is_too_large(*item.size)) {
    return tally_.skip(sink, item.provenance.location(), SkipReason::too_large);
  }
  const std::optional<cache::Key> key = cache_key_of(context_, item.provenance, item.content_id);
  if (!recall(context_, key, item.provenance, tally_, sink))
    unpack(item.provenance, item.bytes, sink, std::nullopt, key);
}

void ItemScanner::fail(const model::Location& location, const Failure& failure, model::EventSink& sink) {
  tally_.add(FileCounter::seen);
  count_failure(location, failure, sink);
}

void ItemScanner::unpack(const model::Provenance& provenance, ByteSource& bytes, model::EventSink& sink,
                         std::optional<uint64_t> reported, const std::optional<cache::Key>& key) {
  const Statistics::Timer timer(context_.statistics, Stage::unpack);
  LeafVisitor visitor(*this, provenance, sink, reported, key);
  unpack::unpack(bytes, provenance.file, context_.options.limits, context_.stop, visitor);
  tally_.add(visitor.ending());
  visitor.remember_if_whole();
}

void ItemScanner::scan_whole(const Leaf& leaf, std::string_view bytes, CountBudget::Permit* permit) {
  const size_t bom_size = leaf.content.bom_size;
  tally_.add(FileCounter::bytes_scanned, bytes.size());
  Chunk chunk{.text = bytes.substr(bom_size), .own_end = bytes.size() - bom_size, .position = leaf.text_start()};
  Buffer spare = buffer_for_cpu_pool(context_, leaf, bytes.size());
  if (!spare) return chunk_scanner_.scan(leaf, chunk);
  chunk.text = {spare.bytes().data(), chunk.text.copy(spare.bytes().data(), chunk.text.size())};
  submit_to_cpu_pool(context_, leaf, chunk, std::move(spare), share(permit));
}

void ItemScanner::count_failure(const model::Location& location, const Failure& failure, model::EventSink& sink) {
  tally_.add(FileCounter::failed);
  if (!context_.stop.raised()) sink.error(location, failure);
}

Buffer& ItemScanner::buffer() {
  if (!buffer_) buffer_ = context_.pool.acquire_reserved();
  return buffer_;
}

// A failure of `rest` just ends the text: whoever made the source reports it.
void ItemScanner::scan_text(const Leaf& leaf, size_t head_size, ByteSource& rest) {
  Chunker chunker(context_, chunk_scanner_, leaf, buffer(), nullptr);
  chunker.start(head_size);
  tally_.add(FileCounter::bytes_scanned, head_size);
  while (!context_.stop.raised()) {
    const ReadResult got = rest.read(chunker.space());
    if (!got || *got == 0) return chunker.finish();
    chunker.commit(*got);
    tally_.add(FileCounter::bytes_scanned, *got);
  }
}

}  // namespace uscan::scan
