#include "uscan/fs/reader.h"

#include "uscan/fs/file_reading.h"
#include "uscan/fs/system_calls.h"

namespace uscan::fs {
namespace {

using model::IoCounter;

bool open_and_stat(const ReaderLinks& links, FileTask& file) {
  return take_open_result(links, file, open_at(file.directory_fd(), file.name(), open_how_for(file))) &&
         take_stat_result(links, file, stat_descriptor(file.descriptor.get(), file.info));
}

void read_file(const ReaderLinks& links, FileTask& file, Buffer& buffer) {
  if (links.stop.raised()) return drop_after_stop(links);
  if (file.descriptor) return links.handler.take_over(file);
  if (links.handler.is_known(file) || !open_and_stat(links, file)) return;
  FileReading reading = FileReading::fits(file, buffer.bytes().size())
                            ? FileReading(links, file, buffer.bytes().first(file.info.size))
                            : FileReading(links, file, buffer);
  while (reading.advance(read_at(file.descriptor.get(), reading.space(), reading.offset()))) {
  }
}

}  // namespace

bool take_open_result(const ReaderLinks& links, FileTask& file, int result) {
  if (result >= 0) {
    file.descriptor.reset(result);
    return true;
  }
  links.tally.add(IoCounter::open_failures);
  links.handler.failed(file, {ErrorReason::open, errno_message(-result)});
  return false;
}

bool take_stat_result(const ReaderLinks& links, FileTask& file, int result) {
  if (result >= 0) return links.handler.accept(file);
  links.tally.add(IoCounter::stat_failures);
  links.handler.failed(file, {ErrorReason::open, "stat: " + errno_message(-result)});
  return false;
}

void read_blocking(const ReaderLinks& links, size_t batch) {
  Buffer buffer = links.pool.acquire_reserved();
  for (std::vector<FileTask> files; links.queue.wait_and_take(files, batch); files.clear()) {
    for (FileTask& queued : files) {
      FileTask file = std::move(queued);  // So that its descriptor and permit end with it, not with the batch.
      read_file(links, file, buffer);
    }
  }
}

}  // namespace uscan::fs
