#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "uscan/fs/reader.h"
#include "uscan/scan/item_scanner.h"

namespace uscan::pipeline {

// Decides what becomes of each file that one reader opens and reads. Plain text is scanned where the reader put it.
// All else goes the way of every other item, and so does a text as soon as it turns out not to be plain.
class FileScanner final : public fs::FileHandler {
 public:
  // Moves a file to a thread that may decompress it. False if there is none.
  using HandOver = std::function<bool(fs::FileTask&)>;

  // Without `hand_over`, every file is unpacked on this thread.
  FileScanner(scan::Context& context, HandOver hand_over)
      : context_(context), scanner_(context, context.tallies.add_thread()), hand_over_(std::move(hand_over)) {}

  fs::ReaderLinks links(fs::FileQueue& queue) { return {queue, *this, context_.pool, scanner_.tally(), context_.stop}; }

  void failed(fs::FileTask& file, const Failure& failure) override;
  bool is_known(fs::FileTask& file) override;
  bool accept(fs::FileTask& file) override;
  void take_over(fs::FileTask& file) override;
  void whole(fs::FileTask& file, std::string_view bytes, const std::optional<Failure>& failure) override;
  std::unique_ptr<fs::FileStream> stream(fs::FileTask& file, Buffer& buffer) override;

 private:
  class Stream;

  std::optional<SkipReason> reason_to_skip(const fs::FileInfo& info) const;
  bool may_misreport(const fs::FileTask& file);
  // The file as a leaf, if `head` is plain text. Otherwise the file has been dealt with.
  std::optional<scan::Leaf> plain_leaf(fs::FileTask& file, std::string_view head, bool is_whole);
  void unpack(fs::FileTask& file);
  void conclude(fs::FileTask& file, const std::optional<Failure>& failure);

  scan::Context& context_;
  scan::ItemScanner scanner_;
  HandOver hand_over_;
  const std::optional<FileId> cache_file_ = context_.cache != nullptr ? context_.cache->file() : std::nullopt;
  std::optional<dev_t> last_device_;
  bool last_device_may_misreport_ = false;
};

}  // namespace uscan::pipeline
