#include "uscan/fs/file_reading.h"

namespace uscan::fs {

using model::IoCounter;

FileReading::FileReading(const ReaderLinks& links, FileTask& file, std::span<char> memory)
    : links_(links), file_(file), memory_(memory) {
  aim();
}

FileReading::FileReading(const ReaderLinks& links, FileTask& file, Buffer& buffer)
    : links_(links), file_(file), stream_(links.handler.stream(file, buffer)) {
  aim();
}

bool FileReading::advance(int64_t result) {
  if (result < 0) {
    links_.tally.add(IoCounter::read_errors);
    finish(Failure{ErrorReason::read, errno_message(-result)});
    return false;
  }
  const auto size = static_cast<size_t>(result);
  if (size > 0 && size < space_.size()) links_.tally.add(IoCounter::short_reads);
  offset_ += size;
  if (stream_ && size > 0 && !stream_->commit(size)) return false;
  if (size == 0 || offset_ == file_.info.size) {
    finish(std::nullopt);
    return false;
  }
  if (links_.stop.raised()) {
    drop_after_stop(links_);
    return false;
  }
  aim();
  return true;
}

void FileReading::aim() {
  space_ = stream_ ? stream_->space() : memory_.subspan(offset_);
  // Asking for more than the file holds costs a kernel thread on overlayfs and tmpfs.
  if (file_.info.size > 0) space_ = space_.first(std::min<uint64_t>(space_.size(), file_.info.size - offset_));
}

void FileReading::finish(const std::optional<Failure>& failure) {
  if (stream_) return stream_->finish(failure);
  links_.handler.whole(file_, {memory_.data(), offset_}, failure);
}

}  // namespace uscan::fs
