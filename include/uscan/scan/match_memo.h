#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "uscan/detect/engine.h"
#include "uscan/scan/chunk.h"

namespace uscan::scan {

// Spares the detector the parts of a file that are as they were in another version, with the same results.
//
// The matches that start at a place depend on the path and on the bytes from kLeftContext before it to kRightContext
// after it; chunks rest on the same rule. So inside a stretch that both versions have, all but its margins is settled:
// the other version's matches are taken over. The rest is searched, with its own context:
//
//   text       | same as before                  |changed| same as before                  |
//   settled    |=========================| right |       | left |==========================|
//   searched                      | left |=======================| right |
//
// A chunk with fields, or one that is not the file's own bytes, is searched whole.
class MatchMemo {
 public:
  // `file` must outlive the calls of search(), but not the memo.
  MatchMemo(std::string path, std::string_view file);

  // Says that `size` bytes at `to` are those at `from` in the version that `other` has searched. In order of `to`.
  void take_over(const MatchMemo& other, uint64_t from, uint64_t to, uint64_t size);

  // In place of scanner.scan(text), but it may leave out the matches that the chunk does not own.
  std::span<const detect::Match> search(detect::Scanner& scanner, const detect::Text& text, const Chunk& chunk);

  const std::string& path() const { return path_; }
  uint64_t bytes_settled() const { return bytes_settled_; }

 private:
  struct Stretch {
    uint64_t begin;
    uint64_t end;
  };

  // All the matches that start in some stretches. Both lists are in order, and in offsets of the file.
  struct Knowledge {
    std::vector<Stretch> stretches;
    std::vector<detect::Match> matches;
  };

  bool is_own_text(const detect::Text& text, const Chunk& chunk) const;
  void learn_more(detect::Scanner& scanner, uint64_t up_to, bool may_hold_nul);
  void forget_before(uint64_t offset);

  std::string path_;
  std::string_view file_;
  uint64_t text_start_;  // Past a BOM.
  Knowledge settled_;
  Knowledge known_;                   // Its last stretch grows as the chunks come.
  std::vector<detect::Match> found_;  // In the chunk at hand, and in its offsets.
  uint64_t bytes_settled_ = 0;
};

}  // namespace uscan::scan
