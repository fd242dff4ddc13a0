#include "uscan/fs/ring_reader.h"

#include <sys/sysmacros.h>

#include <atomic>
#include <cerrno>
#include <deque>

#include "uscan/fs/file_reading.h"
#include "uscan/fs/read_arena.h"
#include "uscan/fs/system_calls.h"

namespace uscan::fs {
namespace {

using model::IoCounter;

// What one round may read. Reads of cached files complete at once, and should still be in L2 when they are scanned.
constexpr size_t kRoundBytes = size_t{384} << 10;

enum class Step : uint8_t { open, stat, read, close };

// One file in progress, with all that the kernel points to meanwhile.
struct Slot {
  uint32_t index = 0;
  uint32_t generation = 0;  // Of the operation in flight.
  Step step = Step::open;
  bool in_flight = false;
  bool abandoned = false;  // Its file has failed, but the operation is still with the kernel.
  std::optional<FileTask> file;
  open_how how{};
  struct statx status {};
  Buffer buffer;
  ReadArena::Piece piece;
  std::optional<FileReading> reading;
  Slot* next_stuck = nullptr;

  uint64_t tag() const { return uint64_t{generation} << 24 | static_cast<uint64_t>(step) << 16 | index; }
  static uint32_t index_of(uint64_t tag) { return tag & 0xFFFF; }
};

// The kernel may yet write to a slot whose operation never ended, so it is kept for as long as the process lives.
void keep_forever(std::unique_ptr<Slot> slot) {
  static std::atomic<Slot*> stuck{nullptr};
  Slot* kept = slot.release();
  kept->next_stuck = stuck.exchange(kept);
}

class RingReader {
 public:
  RingReader(Ring& ring, const RingReaderOptions& options, const ReaderLinks& links)
      : ring_(ring), options_(options), links_(links), slots_(options.depth) {
    // A stat always takes a kernel thread. While all is cached, one is enough, and each more costs a wake-up.
    if (options.open_stat && !options.timeouts) ring_.allow_kernel_workers(1);
  }

  ~RingReader() {
    for (std::unique_ptr<Slot>& slot : slots_) {
      if (slot && slot->in_flight) keep_forever(std::move(slot));
    }
  }

  bool run() {
    while (admit()) {
      const bool has_more = start_reads();
      const int error = ring_.submit(has_more ? 0 : completions_worth_waking_for());
      if (error != 0 && error != EINTR && error != EAGAIN && error != EBUSY) {
        give_up(error);
        return false;
      }
      ring_.reap(completions_);
      for (const Completion& completion : completions_) take(completion);
      widen_if_cold();
    }
    return true;
  }

 private:
  size_t& in_flight(Step step) { return in_flight_[static_cast<size_t>(step)]; }
  size_t all_in_flight() const { return in_flight_[0] + in_flight_[1] + in_flight_[2] + in_flight_[3]; }

  // Starts more files. False when there are no more and all are done.
  bool admit() {
    const size_t room = options_.depth - active_ - abandoned_;
    if (active_ == 0) {
      arena_.release();
      if (!links_.queue.wait_and_take(arrivals_, std::max<size_t>(room, 1))) return false;
    } else if (2 * room >= options_.depth || (is_cold_ && room > 0)) {
      // In large batches, because each batch of stats costs a switch to a kernel thread and back.
      links_.queue.take(arrivals_, room);
    }
    for (FileTask& file : arrivals_) {
      if (links_.stop.raised()) {
        drop_after_stop(links_);
      } else if (room == 0) {
        links_.handler.failed(file, {ErrorReason::timeout, "the operations on earlier files are still stuck"});
      } else if (!links_.handler.is_known(file)) {
        begin(std::move(file));
      }
    }
    arrivals_.clear();
    return true;
  }

  void begin(FileTask file) {
    if (free_.empty()) {
      free_.push_back((slots_[made_] = std::make_unique<Slot>()).get());
      free_.back()->index = made_++;
    }
    Slot& slot = *free_.back();
    free_.pop_back();
    ++active_;
    slot.how = open_how_for(slot.file.emplace(std::move(file)));
    if (options_.open_stat) return start(slot, Step::open);
    opened(slot, open_here(slot));
  }

  void start(Slot& slot, Step step) {
    slot.step = step;
    slot.in_flight = true;
    ++in_flight(step);
    FileTask& file = *slot.file;
    switch (step) {
      case Step::open:
        links_.tally.add(IoCounter::open_ops_submitted);
        return ring_.open(slot.tag(), file.directory_fd(), file.name(), slot.how);
      case Step::stat:
        links_.tally.add(IoCounter::stat_ops_submitted);
        return ring_.stat(slot.tag(), file.descriptor.get(), slot.status);
      case Step::read:
        links_.tally.add(IoCounter::reads_submitted);
        return ring_.read(slot.tag(), file.descriptor.get(), slot.reading->space(), slot.reading->offset());
      case Step::close:
        return ring_.close(slot.tag(), file.descriptor.release());
    }
  }

  // True if some were left for the next round.
  bool start_reads() {
    for (size_t bytes = 0; !readable_.empty(); readable_.pop_front()) {
      Slot& slot = *readable_.front();
      const size_t most = links_.pool.buffer_size();
      const size_t size = std::min<uint64_t>(slot.file->info.size, most);
      if (bytes > 0 && bytes + size > kRoundBytes) return true;
      if (!slot.reading && !prepare_reading(slot)) return false;
      bytes += size;
      start(slot, Step::read);
    }
    return false;
  }

  // False if it has to wait for a buffer.
  bool prepare_reading(Slot& slot) {
    FileTask& file = *slot.file;
    if (!FileReading::fits(file, links_.pool.buffer_size())) {
      slot.buffer = take_buffer();
      if (slot.buffer) slot.reading.emplace(links_, file, slot.buffer);
      return slot.reading.has_value();
    }
    if (!arena_.has_room(file.info.size)) {
      Buffer buffer = take_buffer();
      if (!buffer) return false;
      arena_.refill(std::move(buffer));
    }
    slot.piece = arena_.cut(file.info.size);
    slot.reading.emplace(links_, file, slot.piece.bytes);
    return true;
  }

  // Waits only when this thread holds none, so that readers never wait for each other in a circle.
  Buffer take_buffer() {
    if (Buffer buffer = links_.pool.try_acquire()) return buffer;
    arena_.release();
    return all_in_flight() == 0 ? links_.pool.acquire() : Buffer();
  }

  unsigned completions_worth_waking_for() {
    if (all_in_flight() == 0) return 0;
    return !is_cold_ && all_in_flight() == in_flight(Step::stat) ? in_flight(Step::stat) : 1;
  }

  // A cached open completes within its submit. One that has not is waiting for the device, on a kernel thread.
  void widen_if_cold() {
    if (is_cold_ || in_flight(Step::open) == 0 || ++slow_rounds_ < kSlowRoundsWhenCold) return;
    is_cold_ = true;
    ring_.allow_kernel_workers(std::min(options_.depth, kColdKernelWorkers));
  }

  void take(const Completion& completion) {
    Slot& slot = *slots_.at(Slot::index_of(completion.tag));
    if (!slot.in_flight || (completion.tag & ~kTimedOutTag) != slot.tag()) return;
    if ((completion.tag & kTimedOutTag) != 0) return abandon(slot, timed_out());
    slot.in_flight = false;
    count_completion(slot.step);
    if (slot.abandoned) return recover(slot, completion.result);
    --in_flight(slot.step);
    // The generation stays, so that the timer which may have interrupted it still names it.
    if (completion.result == -EINTR && slot.step != Step::close) return start(slot, slot.step);
    ++slot.generation;
    if (completion.result == -ECANCELED && options_.timeouts && slot.step != Step::close) {
      fail(slot, timed_out());
      return end(slot);
    }
    advance(slot, completion.result);
  }

  void count_completion(Step step) {
    if (step == Step::open) links_.tally.add(IoCounter::open_ops_completed);
    if (step == Step::stat) links_.tally.add(IoCounter::stat_ops_completed);
    if (step == Step::read) links_.tally.add(IoCounter::reads_completed);
  }

  void advance(Slot& slot, int result) {
    const struct statx& status = slot.status;
    switch (slot.step) {
      case Step::open:
        return opened(slot, falls_back(result) ? open_here(slot) : result);
      case Step::stat:
        slot.file->info = {{makedev(status.stx_dev_major, status.stx_dev_minor), status.stx_ino},
                           status.stx_size,
                           S_ISREG(status.stx_mode)};
        return examined(slot, falls_back(result) ? stat_here(slot) : result);
      case Step::read:
        // Trying again on the ring would fail again: see O_NONBLOCK on devices that cannot promise not to wait.
        if (!slot.reading->advance(is_refusal(result) ? read_here(slot) : result)) return end(slot);
        // To the front, since it holds a buffer that others may be waiting for.
        return readable_.push_front(&slot);
      case Step::close:
        return free(slot);
    }
  }

  // Whether the ring, rather than the file, is what failed. It cancels when it cannot start a kernel thread.
  static bool is_refusal(int result) {
    return result == -EINVAL || result == -EOPNOTSUPP || result == -EAGAIN || result == -ECANCELED;
  }

  bool falls_back(int result) {
    if (!is_refusal(result) || !options_.may_fall_back) return false;
    links_.tally.add(IoCounter::open_stat_fallbacks);
    return true;
  }

  static int open_here(Slot& slot) { return open_at(slot.file->directory_fd(), slot.file->name(), slot.how); }
  static int stat_here(Slot& slot) { return stat_descriptor(slot.file->descriptor.get(), slot.file->info); }
  static int64_t read_here(Slot& slot) {
    return read_at(slot.file->descriptor.get(), slot.reading->space(), slot.reading->offset());
  }

  void opened(Slot& slot, int result) {
    if (!take_open_result(links_, *slot.file, result)) return end(slot);
    if (!stats_on_ring()) return examined(slot, stat_here(slot));
    ++ring_stats_;
    start(slot, Step::stat);
  }

  // The ring hands every stat to a kernel thread, which costs several times the stat itself. That pays only if it may
  // wait, and the inode of an open file is in memory unless a server has to be asked. So unless the ring is required,
  // it is used while it is too early to tell, and where opens have stalled on something other than a local disk.
  bool stats_on_ring() const {
    if (!options_.open_stat) return false;
    if (!options_.may_fall_back || options_.timeouts) return true;
    return ring_stats_ < kStatsToTell || (is_cold_ && !was_on_disk_);
  }

  void examined(Slot& slot, int result) {
    if (!take_stat_result(links_, *slot.file, result)) return end(slot);
    was_on_disk_ = major(slot.file->info.id.device) != 0;
    readable_.push_back(&slot);
  }

  static Failure timed_out() { return {ErrorReason::timeout, "no answer within --io-timeout"}; }

  void fail(Slot& slot, const Failure& failure) {
    if (slot.in_flight && slot.step == Step::close) return;  // The file was done.
    if (slot.reading) return slot.reading->fail(failure);
    links_.handler.failed(*slot.file, failure);
  }

  static void release_memory(Slot& slot) {
    slot.reading.reset();
    slot.piece = {};
    slot.buffer.reset();
  }

  void end(Slot& slot) {
    // Once the permit has gone with a chunk, nothing accounts for the descriptor, so it cannot wait for the ring.
    if (!options_.close || !slot.file->permit) slot.file->descriptor.reset();
    release_memory(slot);
    if (slot.file->descriptor) return start(slot, Step::close);
    free(slot);
  }

  void free(Slot& slot) {
    slot.file.reset();
    free_.push_back(&slot);
    --active_;
  }

  // Fails the file and stops waiting for its operation.
  void abandon(Slot& slot, const Failure& failure) {
    if (slot.abandoned) return;
    fail(slot, failure);
    slot.file->permit.reset();
    slot.abandoned = true;
    --in_flight(slot.step);
    --active_;
    ++abandoned_;
  }

  void recover(Slot& slot, int result) {
    if (slot.step == Step::open && result >= 0) slot.file->descriptor.reset(result);
    release_memory(slot);
    slot.abandoned = false;
    ++slot.generation;
    --abandoned_;
    ++active_;
    free(slot);
  }

  void give_up(int error) {
    const Failure failure{ErrorReason::read, "io_uring failed: " + errno_message(error)};
    for (Slot* slot : readable_) fail(*slot, failure);
    for (const std::unique_ptr<Slot>& slot : slots_) {
      if (slot && slot->in_flight) abandon(*slot, failure);
    }
  }

  static constexpr unsigned kSlowRoundsWhenCold = 2;
  static constexpr uint64_t kStatsToTell = 1024;
  static constexpr uint32_t kColdKernelWorkers = 16;

  Ring& ring_;
  const RingReaderOptions& options_;
  const ReaderLinks& links_;
  std::vector<std::unique_ptr<Slot>> slots_;
  uint32_t made_ = 0;
  std::vector<Slot*> free_;
  std::deque<Slot*> readable_;
  size_t active_ = 0;
  size_t abandoned_ = 0;
  std::array<size_t, 4> in_flight_{};  // By Step. The abandoned are not counted.
  unsigned slow_rounds_ = 0;
  bool is_cold_ = false;
  uint64_t ring_stats_ = 0;
  bool was_on_disk_ = false;  // The last file. Filesystems with no block device have major number 0.
  ReadArena arena_;
  std::vector<FileTask> arrivals_;
  std::vector<Completion> completions_;
};

}  // namespace

bool read_with_ring(Ring& ring, const RingReaderOptions& options, const ReaderLinks& links) {
  return RingReader(ring, options, links).run();
}

}  // namespace uscan::fs
