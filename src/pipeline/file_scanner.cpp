#include "uscan/pipeline/file_scanner.h"

#include <algorithm>

#include "uscan/fs/descriptor_bytes.h"
#include "uscan/scan/chunker.h"

namespace uscan::pipeline {

using model::FileCounter;
using model::IoCounter;

// A file of more than one buffer. Its first read is short, since most large files turn out to be binary.
class FileScanner::Stream final : public fs::FileStream {
 public:
  Stream(FileScanner& owner, fs::FileTask& file, Buffer& buffer) : owner_(owner), file_(file), buffer_(buffer) {}

  std::span<char> space() override {
    return chunker_ ? chunker_->space() : buffer_.bytes().first(2 * unpack::kSniffSize).subspan(head_size_);
  }

  bool commit(size_t size) override {
    if (!chunker_) return (head_size_ += size) < unpack::kSniffSize || start_chunking();
    chunker_->commit(size);
    owner_.scanner_.tally().add(FileCounter::bytes_scanned, size);
    return true;
  }

  void finish(const std::optional<Failure>& failure) override {
    if (!chunker_) return owner_.whole(file_, head(), failure);
    if (failure) chunker_->keep_buffer();
    chunker_->finish();
    owner_.conclude(file_, failure);
  }

 private:
  std::string_view head() const { return {buffer_.bytes().data(), head_size_}; }

  bool start_chunking() {
    const std::optional<unpack::Content> content = owner_.classify(file_, head());
    if (!content) return false;
    chunker_.emplace(owner_.context_, owner_.scanner_.chunk_scanner(), owner_.leaf_of(file_, *content), buffer_,
                     &file_.permit);
    chunker_->start(head_size_);
    owner_.scanner_.tally().add(FileCounter::bytes_scanned, head_size_);
    return true;
  }

  FileScanner& owner_;
  fs::FileTask& file_;
  Buffer& buffer_;
  size_t head_size_ = 0;
  std::optional<scan::Chunker> chunker_;
};

void FileScanner::failed(fs::FileTask& file, const Failure& failure) {
  scanner_.count_failure(file.provenance.location(), failure, context_.sink);
}

bool FileScanner::accept(fs::FileTask& file) {
  if (const std::optional<SkipReason> reason = reason_to_skip(file.info)) {
    scanner_.tally().skip(context_.sink, file.provenance.location(), *reason);
    return false;
  }
  if (hand_over_ || !unpack::is_named_like_archive(file.provenance.file)) return true;
  scanner_.tally().add(IoCounter::archives_routed);
  unpack_here(file);
  return false;
}

void FileScanner::whole(fs::FileTask& file, std::string_view bytes, const std::optional<Failure>& failure) {
  // Too little may have come to tell what the file is, but text is worth scanning in any case.
  if (failure && (bytes.empty() || unpack::sniff(bytes).kind != unpack::Kind::text)) return failed(file, *failure);
  const std::optional<unpack::Content> content = classify(file, bytes);
  if (!content) return;
  scanner_.scan_whole(leaf_of(file, *content), bytes, &file.permit);
  conclude(file, failure);
}

std::unique_ptr<fs::FileStream> FileScanner::stream(fs::FileTask& file, Buffer& buffer) {
  return std::make_unique<Stream>(*this, file, buffer);
}

std::optional<SkipReason> FileScanner::reason_to_skip(const fs::FileInfo& info) const {
  const scan::ScanOptions& options = context_.options;
  if (!info.regular) return SkipReason::special;
  if (std::ranges::count(options.own_outputs, info.id) > 0) return SkipReason::own_output;
  if (options.is_too_large(info.size)) return SkipReason::too_large;
  return std::nullopt;
}

std::optional<unpack::Content> FileScanner::classify(fs::FileTask& file, std::string_view head) {
  const unpack::Content content = unpack::sniff(head);
  if (content.kind == unpack::Kind::archive || content.kind == unpack::Kind::document) {
    // A file that is handed over is sniffed again, and counted there.
    if (hand_over_ && hand_over_(file)) return std::nullopt;
    const bool is_archive = content.kind == unpack::Kind::archive;
    scanner_.tally().add(is_archive ? IoCounter::archives_sniffed : IoCounter::extractions_routed);
    unpack_here(file);
    return std::nullopt;
  }
  if (scanner_.screen(leaf_of(file, content), head)) return content;
  scanner_.tally().skip(context_.sink, file.provenance.location(), SkipReason::binary);
  return std::nullopt;
}

void FileScanner::unpack_here(fs::FileTask& file) {
  fs::FileBytes bytes(file.descriptor.get(), file.info.size);
  scanner_.unpack(file.provenance, bytes, context_.sink);
}

void FileScanner::conclude(fs::FileTask& file, const std::optional<Failure>& failure) {
  if (failure) return failed(file, *failure);
  scanner_.tally().add(FileCounter::scanned);
}

scan::Leaf FileScanner::leaf_of(const fs::FileTask& file, const unpack::Content& content) const {
  return {file.provenance, "", content, context_.sink};
}

}  // namespace uscan::pipeline
