#pragma once

#include <any>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>

#include "uscan/base/byte_source.h"
#include "uscan/base/copy.h"
#include "uscan/git/formats.h"

namespace uscan::git {

// The largest tree, commit or tag. Unlike blobs, they are held whole.
inline constexpr uint64_t kMaxParsedObjectSize = uint64_t{64} << 20;

// How a pack makes an object from another.
struct Derivation {
  const std::any& base_note;     // What the visitor returned for the base. Empty if the base was not asked for.
  std::span<const Copy> copies;  // In order of `to`. Short ones are left out.
};

// Valid during one visit.
struct Object {
  ObjectType type;
  uint64_t size;
  ByteSource& content;                   // May be left unread.
  std::optional<std::string_view> held;  // All of the content, if it is in memory anyway.
  const Derivation* derivation = nullptr;

  Result<std::string, Failure> read_whole() const;
};

using ObjectResult = Result<Object, Failure>;

// `index` is the object's place among those asked for.
using ObjectVisitor = std::function<void(size_t index, const ObjectResult& object)>;

// The same, but it returns a note for the objects that derive from this one.
using NotingVisitor = std::function<std::any(size_t index, const ObjectResult& object)>;

}  // namespace uscan::git
