#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "input.h"
#include "uscan/records/table.h"

namespace uscan::unpack {

// A workbook keeps the text of its cells in one part, and the sheets only give its numbers. So a string is scanned in
// that part, under the title that a sheet has for it. Only four bytes are kept of each, and the titles' text.
class SharedStrings {
 public:
  // Reads the part. Damage is left for its extractor to report.
  void read(Input& part);

  bool has_titles() const { return !titles_.empty(); }
  // Whether a credential's title may have been lost for want of memory.
  bool is_overfull() const { return is_overfull_; }

  // A cell with the string's kind, and its text if it is a credential's title. Nothing if the string is empty.
  std::optional<records::Cell> cell_of(size_t index) const;

  void set_name(size_t index, std::string_view title);
  // Empty unless the string is under a credential's title.
  std::string_view name_of(size_t index) const;

 private:
  class Parser;

  // Numbers of titles start after those that stand for a kind.
  using TitleNumber = uint16_t;
  struct Entry {
    TitleNumber own = 0;
    TitleNumber name = 0;
  };

  void add(std::string_view text);
  TitleNumber number_of(std::string_view title);

  std::deque<Entry> entries_;
  std::map<std::string, TitleNumber, std::less<>> numbers_;
  std::vector<std::string_view> titles_;
  bool is_overfull_ = false;
};

}  // namespace uscan::unpack
