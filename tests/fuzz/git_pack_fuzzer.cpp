#include <cstdint>
#include <cstdlib>

#include "git/pack_builder.h"
#include "memory_file.h"
#include "uscan/base/byte_reader.h"
#include "uscan/git/pack_reading.h"

namespace {

using namespace uscan;
using testing::PackBuilder;

constexpr uint64_t kLargestRead = 1 << 20;

// Random bytes would never pass a checksum, so the input says how to build a pack. Some of its steps do damage.
PackBuilder build(ByteReader input, std::string& index) {
  PackBuilder builder;
  std::vector<std::pair<size_t, char>> edits_to_index;
  while (input.left() > 0) {
    const uint8_t step = input.take_byte() % 6;
    const uint8_t other = input.take_byte();
    const std::string bytes(input.take(std::min<size_t>(input.take_byte(), input.left())));
    if (step == 0 || builder.entries.empty()) {
      builder.add_blob(bytes);
    } else if (step == 1) {
      builder.add_offset_delta(other % builder.entries.size(), bytes);
    } else if (step == 2) {
      builder.add_ref_delta(other, bytes);
    } else if (step == 3) {
      builder.add_raw(bytes);
    } else if (step == 4) {
      builder.add_raw(bytes + PackBuilder::deflated(std::string(other, 'a')));
    } else {
      edits_to_index.emplace_back(ByteReader(bytes).take_big_endian<uint16_t>(), other);
    }
  }
  index = builder.index();
  for (const auto& [at, byte] : edits_to_index) index[at % index.size()] = byte;
  return builder;
}

std::optional<std::string> content_of(const git::ObjectResult& object) {
  if (!object || object->size > kLargestRead) return std::nullopt;
  const Result<std::string, Failure> bytes = object->read_whole();
  if (!bytes) return std::nullopt;
  if (bytes->size() != object->size) std::abort();
  return *bytes;
}

// Its note is its base's content.
void check_copies(const git::Derivation& derivation, const std::string& content) {
  const auto* base = std::any_cast<std::string>(&derivation.base_note);
  for (const Copy& copy : derivation.copies) {
    if (base != nullptr && base->substr(copy.from, copy.size) != content.substr(copy.to, copy.size)) std::abort();
  }
}

}  // namespace

// The walk visits each object once, and where reading it alone works too, the two agree.
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  std::string index;
  const PackBuilder builder = build(ByteReader({reinterpret_cast<const char*>(data), size}), index);
  const auto pack = git::Pack::open(testing::MemoryFile(index).path(), testing::MemoryFile(builder.pack()).path(),
                                    git::ObjectId::kSha1Size);
  if (!pack) return 0;
  std::vector<git::PackPlace> places;
  for (size_t number = 0; number < builder.entries.size(); ++number) {
    if (const auto place = pack->find(PackBuilder::id_of(number).bytes())) places.push_back(*place);
  }
  const StopFlag stop;
  std::vector<int> visits(places.size());
  git::PackReader reader(stop);
  git::DeltaWalk(places, kLargestRead, stop).run([&](size_t number, const git::ObjectResult& object) {
    ++visits[number];
    const std::optional<std::string> walked = content_of(object);
    std::optional<std::string> alone;
    std::ignore = reader.read(places[number], [&](const git::Object& same) { alone = content_of(same); });
    if (walked && alone && walked != alone) std::abort();
    if (walked && object->derivation != nullptr) check_copies(*object->derivation, *walked);
    return walked ? std::any(*walked) : std::any();
  });
  if (std::ranges::count(visits, 1) != std::ssize(visits)) std::abort();
  return 0;
}
