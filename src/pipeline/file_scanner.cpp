#include "uscan/pipeline/file_scanner.h"

#include <algorithm>

#include "uscan/fs/descriptor_bytes.h"
#include "uscan/fs/directory.h"
#include "uscan/fs/file_version.h"
#include "uscan/scan/chunker.h"
#include "uscan/scan/rescans.h"

namespace uscan::pipeline {

using model::FileCounter;
using model::IoCounter;

// A file of more than one buffer. Its first read is short, since most large files turn out not to be text.
class FileScanner::Stream final : public fs::FileStream {
 public:
  Stream(FileScanner& owner, fs::FileTask& file, Buffer& buffer) : owner_(owner), file_(file), buffer_(buffer) {}

  std::span<char> space() override {
    space_ = chunker_ ? chunker_->space() : buffer_.bytes().first(2 * unpack::kSniffSize).subspan(size_);
    return space_;
  }

  bool commit(size_t size) override {
    if (!chunker_) return (size_ += size) < unpack::kSniffSize || start_chunking();
    // The chunk's earlier bytes stand before the new ones.
    if (!unpack::is_plain_text({space_.data() - unpack::kPlainTextOverlap, size + unpack::kPlainTextOverlap})) {
      start_again();
      return false;
    }
    chunker_->commit(size);
    size_ += size;
    tally().add(FileCounter::bytes_scanned, size);
    return true;
  }

  void finish(const std::optional<Failure>& failure) override {
    if (!chunker_) return owner_.whole(file_, head(), failure);
    if (failure) chunker_->keep_buffer();
    chunker_->finish();
    owner_.conclude(file_, failure);
  }

 private:
  std::string_view head() const { return {buffer_.bytes().data(), size_}; }
  model::Tally& tally() { return owner_.scanner_.tally(); }

  bool start_chunking() {
    const std::optional<scan::Leaf> leaf = owner_.plain_leaf(file_, head(), false);
    if (!leaf) return false;
    chunker_.emplace(owner_.context_, owner_.scanner_.chunk_scanner(), *leaf, buffer_, &file_.permit);
    chunker_->start(size_);
    tally().add(FileCounter::bytes_scanned, size_);
    return true;
  }

  // What was reported lies a whole context before the first byte that is not plain, so it stands.
  void start_again() {
    file_.reported = chunker_->reported();
    chunker_.reset();
    tally().take_back(FileCounter::bytes_scanned, size_);
    owner_.unpack(file_);
  }

  FileScanner& owner_;
  fs::FileTask& file_;
  Buffer& buffer_;
  std::span<char> space_;
  uint64_t size_ = 0;
  std::optional<scan::Chunker> chunker_;
};

void FileScanner::failed(fs::FileTask& file, const Failure& failure) {
  scanner_.count_failure(file.provenance.location(), failure, context_.sink);
}

bool FileScanner::is_known(fs::FileTask& file) {
  const std::optional<fs::FileVersion> version = context_.cache != nullptr ? fs::version_of(file) : std::nullopt;
  if (!version) return false;
  file.keyed_id = version->id;
  file.cache_key = scan::cache_key_of(context_, file.provenance, version->bytes());
  return scan::recall(context_, file.cache_key, file.provenance, scanner_.tally(), context_.sink);
}

bool FileScanner::accept(fs::FileTask& file) {
  if (file.cache_key && (file.info.id != file.keyed_id || may_misreport(file))) file.cache_key.reset();
  if (const std::optional<SkipReason> reason = reason_to_skip(file.info)) {
    scanner_.tally().skip(context_.sink, file.provenance.location(), *reason);
    return false;
  }
  const bool is_named_like_archive = unpack::is_named_like_archive(file.provenance.file);
  if (!is_named_like_archive && !may_misreport(file)) return true;
  if (is_named_like_archive) scanner_.tally().add(IoCounter::archives_routed);
  unpack(file);
  return false;
}

void FileScanner::take_over(fs::FileTask& file) {
  const int fd = file.descriptor.get();
  fs::FileBytes bytes(fd, may_misreport(file) && !fs::ends_at(fd, file.info.size) ? 0 : file.info.size);
  scanner_.unpack(file.provenance, bytes, context_.sink, file.reported, file.cache_key);
}

void FileScanner::whole(fs::FileTask& file, std::string_view bytes, const std::optional<Failure>& failure) {
  // Too little may have come to tell what the file is, but text is worth scanning in any case.
  if (failure && (bytes.empty() || !unpack::sniff(bytes).is_text())) return failed(file, *failure);
  const std::optional<scan::Leaf> leaf = plain_leaf(file, bytes, !failure);
  if (!leaf) return;
  scanner_.scan_whole(*leaf, bytes, &file.permit);
  conclude(file, failure);
}

std::unique_ptr<fs::FileStream> FileScanner::stream(fs::FileTask& file, Buffer& buffer) {
  return std::make_unique<Stream>(*this, file, buffer);
}

std::optional<SkipReason> FileScanner::reason_to_skip(const fs::FileInfo& info) const {
  const scan::ScanOptions& options = context_.options;
  if (!info.regular) return SkipReason::special;
  if (std::ranges::count(options.own_outputs, info.id) > 0 || info.id == cache_file_) return SkipReason::own_output;
  if (options.is_too_large(info.size)) return SkipReason::too_large;
  return std::nullopt;
}

bool FileScanner::may_misreport(const fs::FileTask& file) {
  if (std::exchange(last_device_, file.info.id.device) != file.info.id.device) {
    last_device_may_misreport_ = fs::may_misreport_sizes(file.descriptor.get());
  }
  return last_device_may_misreport_;
}

std::optional<scan::Leaf> FileScanner::plain_leaf(fs::FileTask& file, std::string_view head, bool is_whole) {
  unpack::Content content = unpack::sniff(head);
  content.is_plain = content.is_text() && content.encoding == TextEncoding::utf8 && unpack::is_plain_text(head);
  if (content.is_plain) {
    const scan::Leaf leaf{file.provenance, "", content, context_.sink, 0, file.cache_key};
    scanner_.chunk_scanner().scan_name(leaf, head);
    return leaf;
  }
  if (content.kind == unpack::Kind::archive) scanner_.tally().add(IoCounter::archives_sniffed);
  if (content.kind == unpack::Kind::document) scanner_.tally().add(IoCounter::extractions_routed);
  if (is_whole && content.kind != unpack::Kind::archive && content.kind != unpack::Kind::document) {
    MemorySource bytes(head);
    scanner_.unpack(file.provenance, bytes, context_.sink, std::nullopt, file.cache_key);
  } else {
    unpack(file);
  }
  return std::nullopt;
}

// A file whose permit has gone with a chunk has no place waiting in the archive queue. But then a CPU was idle.
void FileScanner::unpack(fs::FileTask& file) {
  if (!hand_over_ || !file.permit || !hand_over_(file)) take_over(file);
}

void FileScanner::conclude(fs::FileTask& file, const std::optional<Failure>& failure) {
  if (failure) return failed(file, *failure);
  scanner_.tally().add(FileCounter::scanned);
  if (file.cache_key) context_.cache->remember(*file.cache_key);
}

}  // namespace uscan::pipeline
