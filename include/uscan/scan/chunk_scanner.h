#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/detect/engine.h"
#include "uscan/scan/chunk.h"
#include "uscan/scan/context.h"
#include "uscan/scan/match_memo.h"

namespace uscan::scan {

// Turns chunks into findings. One per thread.
class ChunkScanner {
 public:
  explicit ChunkScanner(Context& context) : context_(context), scanner_(context.engine) {}
  ~ChunkScanner() { context_.statistics.add_rules(scanner_); }

  void scan(const Leaf& leaf, const Chunk& chunk);

  // The rules on a name and first bytes alone, which apply to binary files too.
  void scan_name(const Leaf& leaf, std::string_view head);

  // Until it is called with nulls, chunks are searched with the help of these, of which either may be null. They must
  // not go to the CPU pool meanwhile.
  void search_through(MatchMemo* memo, const detect::Survey* survey) {
    memo_ = memo;
    scanner_.lean_on(survey);
  }

 private:
  std::string_view path_of(const Leaf& leaf);
  bool is_wanted(const detect::Match& match) const;
  void report(const Leaf& leaf, const Chunk& chunk, std::span<const detect::Match> matches);
  void flush(const Leaf& leaf);

  Context& context_;
  detect::Scanner scanner_;
  MatchMemo* memo_ = nullptr;
  std::string path_;
  std::vector<model::Finding> batch_;
};

}  // namespace uscan::scan
