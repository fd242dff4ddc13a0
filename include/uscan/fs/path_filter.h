#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/fs/glob.h"

namespace uscan::fs {

// Patterns in gitignore syntax, where the last match decides. Immutable once filled, so threads share it.
class PatternList {
 public:
  // One pattern, as a flag gives it. A malformed one is an error.
  Result<> add(std::string_view pattern);

  // The lines of an ignore file. Malformed lines match nothing, as in git.
  static PatternList from_lines(std::string_view text);

  bool empty() const;

  // True for a plain match, false for a negated one, nothing for none. Says nothing about the parents of `path`,
  // which is relative to where the patterns apply.
  std::optional<bool> match(std::string_view path, bool is_directory) const;

  // What match() says of each parent directory of `path`, outermost first, and then of `path` itself.
  std::vector<std::optional<bool>> match_each_level(std::string_view path, bool is_directory) const;

 private:
  struct Pattern {
    Glob glob;
    bool negated = false;
    bool directory_only = false;
    bool anchored = false;
  };

  Result<> add_line(std::string_view line);

  std::vector<Pattern> patterns_;
};

struct Shard {
  uint32_t index = 1;  // From 1.
  uint32_t count = 1;

  bool holds(std::string_view project_path) const;
};

// --exclude, --include and --shard, for every source. Globs apply to paths relative to the PATH argument.
struct PathFilter {
  PatternList exclude;
  PatternList include;
  Shard shard;

  bool empty() const { return exclude.empty() && include.empty() && shard.count <= 1; }

  // Whether nothing below this directory can be wanted.
  bool prunes(std::string_view directory) const;

  // Takes the file's parent directories into account. As in git, nothing below an excluded directory comes back.
  // Among the includes, the innermost level that matches decides.
  bool admits(std::string_view file) const;

  // The whole verdict on a file, given its path from the project root too.
  bool selects(std::string_view file, std::string_view project_file) const {
    return admits(file) && shard.holds(project_file);
  }
};

}  // namespace uscan::fs
