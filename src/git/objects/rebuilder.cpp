#include "rebuilder.h"

#include <algorithm>

#include "delta.h"

namespace uscan::git {
namespace {

// Git makes no delta for a file over 512 MiB unless told to, but a few bytes of one can describe terabytes.
constexpr uint64_t kLargestRebuilt = uint64_t{2} << 30;
constexpr uint64_t kLargestWorthHolding = uint64_t{8} << 20;
constexpr size_t kInflateStep = size_t{256} << 10;
constexpr std::string_view kBadStream = "has a wrong size or checksum";

Failure damage(const PackEntry& entry, std::string_view fault) {
  return entry.place.pack->damage(entry.place.offset, fault);
}

Failure too_large(const PackEntry& entry) {
  return {ErrorReason::limit, damage(entry, "is part of a chain of deltas, and larger than 2G").message};
}

}  // namespace

bool is_large(const PackEntry& entry) { return entry.inflated_size > kLargestWorthHolding; }

std::unique_ptr<InflatingSource> stream_of(const PackEntry& entry) {
  const PackPlace& place = entry.place;
  auto source = std::make_unique<InflatingSource>(place.pack->file(), entry.stream_offset, damage(entry, kBadStream));
  source->expect_size(entry.inflated_size);
  if (place.crc) source->expect_crc(place.offset, *place.crc);
  return source;
}

Object object_of(ObjectType type, const HeldBytes& bytes, HeldSource& content) {
  Object object{type, bytes.view().size(), content};
  if (bytes.is_in_memory()) object.held = bytes.view();
  return object;
}

Result<HeldBytes, Failure> Rebuilder::inflate(const PackEntry& entry) {
  std::optional<HeldBytes> held = HeldBytes::in_memory(entry.inflated_size, in_use_);
  if (!held) return inflate_to_file(entry);
  const PackPlace& place = entry.place;
  const fs::MappedFile& file = place.pack->file();
  const std::optional<size_t> used = inflater_.inflate(file.bytes().substr(entry.stream_offset), held->writable());
  if (!used) return damage(entry, kBadStream);
  const std::string_view stored = file.bytes().substr(place.offset, entry.stream_offset + *used - place.offset);
  if (place.crc && continue_crc(0, stored) != *place.crc) return damage(entry, kBadStream);
  file.note_read(stored.size());
  return std::move(*held);
}

Result<HeldBytes, Failure> Rebuilder::inflate_to_file(const PackEntry& entry) {
  if (entry.inflated_size > kLargestRebuilt) return too_large(entry);
  const std::unique_ptr<InflatingSource> source = stream_of(entry);
  std::string buffer(kInflateStep, '\0');
  ReadResult got = size_t{0};
  auto held = HeldBytes::in_file([&] {
    got = stop_.raised() ? Failure{ErrorReason::read, "stopped"} : source->read(buffer);
    return std::string_view(buffer.data(), got ? *got : 0);
  });
  if (!got) return got.error();
  return held;
}

Result<uint64_t, Failure> Rebuilder::result_size(const PackEntry& entry, const HeldBytes& delta,
                                                 const HeldBytes& base) {
  const std::optional<uint64_t> size = DeltaReader(base.view(), delta.view(), copies_).result_size();
  if (!size) return damage(entry, "is a delta that does not fit its base");
  return *size;
}

Result<HeldBytes, Failure> Rebuilder::apply(const PackEntry& entry, const HeldBytes& delta, const HeldBytes& base) {
  const Result<uint64_t, Failure> size = result_size(entry, delta, base);
  if (!size) return size.error();
  if (*size > kLargestRebuilt) return too_large(entry);
  DeltaReader reader(base.view(), delta.view(), copies_);
  const auto next = [&] {
    const std::string_view piece = stop_.raised() ? std::string_view() : reader.next();
    base.note_read(piece.size());
    delta.note_read(piece.size());
    return piece;
  };
  const auto malformed = [&] { return damage(entry, "is a malformed delta"); };

  if (std::optional<HeldBytes> result = HeldBytes::in_memory(*size, in_use_)) {
    char* end = result->writable().data();
    for (std::string_view piece = next(); !piece.empty(); piece = next()) end += piece.copy(end, piece.size());
    if (!reader.is_complete()) return malformed();
    return std::move(*result);
  }
  // A dry run first, so that a malformed delta fills no disk and is told from a full one.
  std::vector<Copy> unused;
  DeltaReader trial(base.view(), delta.view(), unused);
  for (std::string_view piece = trial.next(); !piece.empty(); piece = trial.next()) delta.note_read(piece.size());
  if (!trial.is_complete()) return malformed();
  auto result = HeldBytes::in_file(next);
  if (result && !reader.is_complete()) return Failure{ErrorReason::read, "stopped"};
  return result;
}

}  // namespace uscan::git
