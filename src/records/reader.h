#pragma once

#include <memory>
#include <optional>
#include <string_view>

#include "uscan/records/record_reader.h"

namespace uscan::records {

// The next kReach bytes of the input, or all that is left. A reader sees no more, wherever the chunk ends.
struct View {
  std::string_view text;
  size_t offset = 0;
  bool is_last = false;  // Nothing follows it.

  size_t offset_of(std::string_view part) const { return offset + (part.data() - text.data()); }
};

struct Step {
  size_t used = 0;
  bool goes_on = true;  // If not, the reader sleeps until its next cue.
};

// Reads one format, a token, a cell or a line at a time.
class Reader {
 public:
  virtual ~Reader() = default;

  // `view` is not empty. A step that goes on uses some of it, or changes the reader so that the next one does.
  virtual Step step(const View& view, Fields& out) = 0;

  // Where the first field begins that waits for later text.
  virtual std::optional<size_t> undecided_since() const { return std::nullopt; }
  virtual void stop_waiting(Fields& /*out*/) {}

  // The input has ended while the reader was awake.
  virtual void finish(Fields& /*out*/) {}
};

// The text on each side of a cue's start: at most kLookBack bytes and kReach bytes.
struct Surroundings {
  std::string_view before;
  std::string_view after;
};

// How many bytes before a cue a reader should start; nothing if the cue was an accident.
using Start = std::optional<size_t>;

// Readers that an input's head calls for. The first is null if it does not.
std::unique_ptr<Reader> make_delimited_reader(std::string_view head, bool is_named_table);
bool is_rows_without_table(std::string_view head);
bool is_word_xml(std::string_view head);
std::unique_ptr<Reader> make_word_xml_reader();
bool is_har(std::string_view head);
std::unique_ptr<Reader> make_har_reader();
std::unique_ptr<Reader> make_rich_text_table_reader();

// Readers that a cue wakes.
Start start_of_sql_statement(const Surroundings& cue);
std::unique_ptr<Reader> make_sql_reader();

Start start_of_markup_table(const Surroundings& cue);
std::unique_ptr<Reader> make_markup_table_reader();

Start start_of_pipe_table(const Surroundings& cue);
std::unique_ptr<Reader> make_pipe_table_reader();

Start start_of_yaml_secret(const Surroundings& cue);
std::unique_ptr<Reader> make_yaml_secret_reader();

Start start_of_json_secret(const Surroundings& cue);
std::unique_ptr<Reader> make_json_secret_reader();

Start start_of_pair(const Surroundings& cue);
std::unique_ptr<Reader> make_pair_reader();

}  // namespace uscan::records
