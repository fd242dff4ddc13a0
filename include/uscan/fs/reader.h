#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "uscan/base/buffer_pool.h"
#include "uscan/base/failure.h"
#include "uscan/base/stop_flag.h"
#include "uscan/fs/file_queue.h"
#include "uscan/fs/file_task.h"
#include "uscan/model/tally.h"

// What the ring reader and the blocking reader have in common.
namespace uscan::fs {

// Takes a file that is too large for one buffer, piece by piece.
class FileStream {
 public:
  virtual ~FileStream() = default;

  // Where the next bytes go. Never empty.
  virtual std::span<char> space() = 0;
  // False if no more is wanted, in which case finish() does not follow.
  virtual bool commit(size_t size) = 0;
  virtual void finish(const std::optional<Failure>& failure) = 0;
};

// Receives one reader's files, on that reader's thread. Each file ends in exactly one of: failed(), is_known(),
// accept() saying no, take_over(), whole(), or the end of its stream. A handler that has the last word may move from
// the task.
class FileHandler {
 public:
  virtual ~FileHandler() = default;

  virtual void failed(FileTask& file, const Failure& failure) = 0;
  // Before opening: whether that is the end of it, because a cache knows it.
  virtual bool is_known(FileTask& file) = 0;
  // After stat: whether to read it.
  virtual bool accept(FileTask& file) = 0;
  // A file that another reader opened and accepted. The handler reads it itself.
  virtual void take_over(FileTask& file) = 0;
  // All of a small file, or all that came before a failure.
  virtual void whole(FileTask& file, std::string_view bytes, const std::optional<Failure>& failure) = 0;
  // `file` and `buffer` outlive the stream.
  virtual std::unique_ptr<FileStream> stream(FileTask& file, Buffer& buffer) = 0;
};

// What one reader thread works with.
struct ReaderLinks {
  FileQueue& queue;
  FileHandler& handler;
  BufferPool& pool;
  model::Tally& tally;
  const StopFlag& stop;
};

// Counts a file that a stop has cut off. It gets no event: the summary says that the scan was interrupted.
inline void drop_after_stop(const ReaderLinks& links) { links.tally.add(model::FileCounter::failed); }

// Take the result of an open or a stat, however it was made. False if that was the end of the file.
bool take_open_result(const ReaderLinks& links, FileTask& file, int result);
bool take_stat_result(const ReaderLinks& links, FileTask& file, int result);

// Opens, stats and reads with plain system calls until the queue ends. Takes up to `batch` files at a time, and holds
// one reserved buffer. After a stop it still empties the queue, so that the walker is never left waiting.
void read_blocking(const ReaderLinks& links, size_t batch);

}  // namespace uscan::fs
