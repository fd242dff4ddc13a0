#include "extractors/pdf/file.h"

#include <algorithm>
#include <charconv>

#include "bytes.h"
#include "uscan/base/ascii.h"

namespace uscan::unpack::pdf {
namespace {

constexpr size_t kMaxObjects = 1'000'000;
constexpr size_t kLookAhead = 32;
constexpr std::string_view kStreamEnd = "endstream";

// Returns what follows.
std::string_view skip_white(Input& input) {
  for (std::string_view bytes = input.peek(kLookAhead); !bytes.empty(); bytes = input.peek(kLookAhead)) {
    const size_t size = std::find_if_not(bytes.begin(), bytes.end(), is_white) - bytes.begin();
    if (size == 0) return bytes;
    input.consume(size);
  }
  return {};
}

bool take(Input& input, std::string_view word) {
  return input.peek(word.size()).starts_with(word) && input.skip(word.size());
}

// Consumes "12 0 obj".
std::optional<Security::Owner> take_object_header(Input& input) {
  const std::string_view bytes = input.peek(kLookAhead).substr(0, kLookAhead);
  const size_t size = bytes.find_first_not_of("0123456789 \t\r\n");
  if (!slice(bytes, size).starts_with("obj")) return std::nullopt;
  uint32_t number = 0;
  uint32_t generation = 0;
  const std::from_chars_result first = std::from_chars(bytes.begin(), bytes.end(), number);
  const std::string_view rest = trim({first.ptr, bytes.begin() + size});
  if (first.ec != std::errc() || rest.empty()) return std::nullopt;
  if (std::from_chars(rest.begin(), rest.end(), generation).ptr != rest.end()) return std::nullopt;
  input.consume(size + 3);
  return Security::Owner{number, static_cast<uint16_t>(generation)};
}

}  // namespace

File::File(ByteSource& whole, Budget& budget) : whole_(whole), budget_(budget), unpacked_(budget) {
  Range all(whole, 0, UINT64_MAX >> 1);
  Input input(all, budget, Origin::counted);
  input.read_in_bulk();
  while (!skip_white(input).empty() && objects_.size() < kMaxObjects) {
    if (const std::optional<Security::Owner> owner = take_object_header(input)) {
      read_object(input, *owner);
    } else if (!take(input, "endobj")) {
      skip_stray_word(input);
    }
  }
  index_objects();
  if (encryption_) security_ = Security::open(resolve(encryption_), id_);
  // Nothing else can be told from what is not decrypted.
  if (is_locked()) failure_ = {ErrorReason::encrypted, "the PDF needs a password"};
  if (!has_ending_) fail(corrupt("the PDF is cut short"));
  if (!is_locked()) unpack_containers();
}

void File::index_objects() {
  by_number_.clear();
  for (uint32_t i = 0; i < objects_.size(); ++i) {
    if (!objects_[i].is_stray) by_number_.push_back(i);
  }
  std::ranges::stable_sort(by_number_, {}, [&](uint32_t i) { return objects_[i].number; });
}

// Only now, since the key comes from the file's end. Each one's objects take its place, which keeps revisions in order.
void File::unpack_containers() {
  if (std::ranges::none_of(objects_, &Object::is_container)) return;
  by_number_.clear();
  for (Object& object : std::exchange(objects_, {})) {
    if (object.is_container) {
      unpack_objects(object);
    } else {
      add(object);
    }
  }
  index_objects();
}

void File::add(const Object& object) {
  if (objects_.size() < kMaxObjects) objects_.push_back(object);
  if (objects_.size() == kMaxObjects) {
    fail(Failure{ErrorReason::limit, "the PDF has " + std::to_string(kMaxObjects) + " objects or more"});
  }
}

// The trailer is among these words.
void File::skip_stray_word(Input& input) {
  if (objects_.empty() || !objects_.back().is_stray) add({.begin = input.position(), .is_stray = true});
  const std::string_view bytes = input.peek(kLookAhead);
  const auto is_boundary = [](char c) { return is_white(c) || c == '/' || c == '<'; };
  const std::string_view word(bytes.begin(), std::find_if(bytes.begin() + 1, bytes.end(), is_boundary));
  const bool is_trailer = word == "trailer";
  has_ending_ |= is_trailer || word == "startxref" || word.starts_with("%%EOF");
  input.consume(word.size());
  if (is_trailer && skip_white(input).starts_with("<<")) read_trailer(Parser(input).next());
  objects_.back().value_end = objects_.back().end = input.position();
}

void File::read_trailer(const Value& trailer) {
  if (!trailer["Encrypt"]) return;
  encryption_ = trailer["Encrypt"];
  if (!trailer["ID"].items.empty()) id_ = trailer["ID"].items.front().text;
}

Value File::read_value(Input& input, Object& object) {
  Parser parser(input);
  object.begin = input.position();
  Value value = parser.next();
  object.value_end = object.end = input.position();
  object.is_page = value["Type"].is_name("Page");
  object.has_string = parser.saw_string();
  return value;
}

void File::read_object(Input& input, Security::Owner owner) {
  has_ending_ = false;
  Object object{.number = owner.number, .generation = owner.generation};
  const Value value = read_value(input, object);
  if (value["Type"].is_name("XRef")) read_trailer(value);
  skip_white(input);
  if (take(input, "stream")) skip_stream(input, value["Length"], object);
  object.is_container = value["Type"].is_name("ObjStm");
  add(object);
}

void File::skip_stream(Input& input, const Value& length, Object& object) {
  take(input, "\r");
  take(input, "\n");
  object.has_stream = true;
  object.value_end = input.position();
  // The stated length is believed if the end marker is there. One that is given by reference is not known yet.
  const bool is_stated = length.is(Value::Type::number) &&
                         trim(read_range(whole_, object.value_end + length.whole_number(), 16)).starts_with(kStreamEnd);
  if (is_stated) input.skip(length.whole_number());
  const bool has_marker = input.skip_to(kStreamEnd);
  if (!has_marker) input.skip(UINT64_MAX);
  object.end = is_stated ? object.value_end + length.whole_number() : input.position();
  if (has_marker) input.consume(kStreamEnd.size());
}

// An object stream lists a number and an offset for each object, then their values in the same order.
void File::unpack_objects(Object& container) {
  const Value dictionary = load(container);
  const std::unique_ptr<Stream> stream = open_stream(&container);
  if (!stream) return;
  const uint64_t begin = *unpacked_.seekable_size();
  for (std::string_view bytes = stream->input().need(1); !bytes.empty(); bytes = stream->input().need(1)) {
    if (const std::optional<Failure> failure = unpacked_.append(bytes)) return fail(failure);
    stream->input().consume(bytes.size());
  }
  fail(stream->failure());
  const uint64_t end = *unpacked_.seekable_size();
  const uint64_t first = std::min(begin + dictionary["First"].whole_number(), end);
  Range list_range(unpacked_, begin, first);
  Range values_range(unpacked_, first, end);
  Input list(list_range, budget_, Origin::counted);
  Input values(values_range, budget_, Origin::counted);
  Parser listed(list);
  for (Value number = listed.next(); number && objects_.size() < kMaxObjects; number = listed.next()) {
    const uint64_t offset = listed.next().whole_number();
    if (offset > values.position()) values.skip(offset - values.position());
    Object object{.number = static_cast<uint32_t>(number.whole_number()), .is_unpacked = true};
    read_value(values, object);
    object.begin += first;
    object.value_end = object.end += first;
    add(object);
  }
}

Object* File::find(const Value& reference) {
  if (!reference.is(Value::Type::reference)) return nullptr;
  const auto after = std::ranges::upper_bound(by_number_, reference.whole_number(), {},
                                              [&](uint32_t i) { return objects_[i].number; });
  if (after == by_number_.begin()) return nullptr;
  Object& object = objects_[*std::prev(after)];
  return object.number == reference.whole_number() ? &object : nullptr;
}

// Each loading counts as expansion, since any number of objects may refer to one large one.
Value File::load(const Object& object) {
  Range range(object.is_unpacked ? unpacked_ : whole_, object.begin, object.value_end);
  Input input(range, budget_, Origin::expanded);
  Parser parser(input);
  Value value = parser.next();
  fail(parser.failure());
  if (security_ && !object.is_unpacked) decrypt_strings(value, {object.number, object.generation});
  return value;
}

void File::decrypt_strings(Value& value, Security::Owner owner) const {
  if (value.is(Value::Type::string)) value.text = security_->decrypt_string(owner, value.text);
  for (Value& item : value.items) decrypt_strings(item, owner);
}

Value File::resolve(const Value& value) {
  if (!value.is(Value::Type::reference)) return value;
  const Object* object = find(value);
  return object != nullptr ? load(*object) : Value();
}

std::unique_ptr<Stream> File::open_stream(Object* object) {
  if (object == nullptr || !object->has_stream) return nullptr;
  if (std::exchange(object->was_opened, true)) budget_.spend_bytes(object->end - object->value_end);
  const Value dictionary = load(*object);
  uint64_t end = object->end;
  if (const Value length = resolve(dictionary["Length"]); length.is(Value::Type::number)) {
    // Leaves out the line end before the marker, but never more.
    if (end - object->value_end - length.whole_number() <= 2) end = object->value_end + length.whole_number();
  }
  const auto decrypt = [&](Input& stored) {
    return security_ ? security_->decrypt_stream({object->number, object->generation}, dictionary, stored) : nullptr;
  };
  return std::make_unique<Stream>(whole_, object->value_end, end, resolve(dictionary["Filter"]),
                                  resolve(dictionary["DecodeParms"]), budget_, decrypt);
}

}  // namespace uscan::unpack::pdf
