#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "extractors/pdf/security.h"
#include "extractors/pdf/stream.h"
#include "extractors/pdf/syntax.h"
#include "spool.h"

namespace uscan::unpack::pdf {

// Where an object is, and what was noticed in passing.
struct Object {
  uint64_t begin = 0;
  uint64_t value_end = 0;
  uint64_t end = 0;  // A stream's data lies between the two ends.
  uint32_t number = 0;
  uint16_t generation = 0;
  bool is_container = false;  // An object stream.
  bool is_unpacked = false;   // It came out of an object stream.
  bool is_stray = false;      // Not an object at all, but the bytes between two.
  bool is_page = false;
  bool has_string = false;
  bool has_stream = false;
  bool was_opened = false;
};

// The objects of a PDF file. They are found by reading it from start to end and not through its cross-reference
// table, so a damaged table loses nothing, and the objects of earlier revisions are there too.
class File {
 public:
  File(ByteSource& whole, Budget& budget);

  // In the order of the file.
  std::deque<Object>& objects() { return objects_; }
  // The latest revision of what a reference refers to. Null for any other value.
  Object* find(const Value& reference);

  Value load(const Object& object);
  // What a reference refers to; any other value itself.
  Value resolve(const Value& value);
  // Null unless the object has a stream.
  std::unique_ptr<Stream> open_stream(Object* object);

  // Whether it needs a password.
  bool is_locked() const { return encryption_ && !security_; }
  const std::optional<Failure>& failure() const { return failure_; }
  void fail(const std::optional<Failure>& failure) {
    if (!failure_) failure_ = failure;
  }

 private:
  void skip_stray_word(Input& input);
  void read_object(Input& input, Security::Owner owner);
  void read_trailer(const Value& trailer);
  void index_objects();
  void unpack_containers();
  void decrypt_strings(Value& value, Security::Owner owner) const;
  Value read_value(Input& input, Object& object);
  void skip_stream(Input& input, const Value& length, Object& object);
  void unpack_objects(Object& container);
  void add(const Object& object);

  ByteSource& whole_;
  Budget& budget_;
  Spool unpacked_;
  std::deque<Object> objects_;
  std::vector<uint32_t> by_number_;
  Value encryption_;
  std::string id_;
  std::optional<Security> security_;
  bool has_ending_ = false;
  std::optional<Failure> failure_;
};

}  // namespace uscan::unpack::pdf
