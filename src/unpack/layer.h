#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "budget.h"
#include "format.h"
#include "input.h"
#include "spool.h"

namespace uscan::unpack {

class Extractor;
class SharedStrings;

// What all the layers of one item share.
struct Job {
  const Limits& limits;
  Budget& budget;
  Visitor& visitor;
  std::string_view name;
};

// One stream in the nest: the item itself, what a compression layer holds, or a member. Format readers take their
// bytes from a layer and hand back what they find, so names, depth and the reporting of failures are decided only here.
//
// Damage shows at every level below it: a cut gzip also cuts the tar in it and that tar's last member. The outermost
// layer that failed reports, and the layers inside it stay silent.
class Layer {
 public:
  Layer(const Job& job, ByteSource& source);

  // Works out what the stream is and delivers all that it holds.
  void open();

  Input& input() { return input_; }
  Budget& budget() const { return job_.budget; }
  bool halted() const { return job_.budget.halted(); }
  bool opens_archives() const { return job_.limits.open_archives; }
  bool may_decode() const { return heritage_.base64_layers < job_.limits.max_decode_depth; }
  // Of the item or the member. Empty for a layer that has none of its own.
  std::string_view name() const;

  // All of the input, for a format that must seek. Call it before consuming anything.
  ByteSource& seekable();

  // Whether the limits allow opening this layer as an archive, or as a document with members. If not, it is reported.
  bool admit(Kind kind);

  // Each reads `bytes` to the end, so that its checksum is verified.
  void open_member(std::string_view name, ByteSource& bytes, Origin origin = Origin::expanded);
  void open_office_text(std::string_view name, ByteSource& bytes, SharedStrings* strings);
  void open_decompressed(ByteSource& bytes);
  // Bytes that the format does not account for. They are opened if they have a format, and else scanned as they are.
  void open_stray(ByteSource& bytes);
  // The layer's own bytes in a better order, to be scanned as data.
  void open_rearranged(ByteSource& bytes);
  // What a base64 value in this layer's text decodes to.
  void open_decoded(ByteSource& bytes, const EncodedRun& run);
  // Consumes the archive at the front of `input`, which holds a leaf of that kind. A payload's damage is reported.
  void open_embedded(Input& input, const Signature& signature, Kind carrier, bool is_payload);

  // Hands the visitor a leaf with this layer's path.
  void deliver(Content content, ByteSource& bytes);

  void fail(const Failure& failure);
  void fail_member(std::string_view name, const Failure& failure);
  // Damage is not reported from here on, since a failure that explains it has been.
  void expect_damage() { heritage_.hides_damage = true; }
  // Reports a container that cannot be opened.
  void refuse(const Signature& signature);

 private:
  enum class Role : uint8_t { outermost, member, office_text, decompressed, stray, rearranged, decoded, embedded };

  // What a layer passes on to those inside it.
  struct Heritage {
    // As where it was found by its looks, among other bytes: what is wrong with it may be that it is no archive at all,
    // or only part of one.
    bool hides_damage = false;
    uint8_t base64_layers = 0;
    // These end with the path.
    bool is_sequel = false;
    bool is_in_program = false;
    std::optional<EncodedRun> encoded_run;
  };

  Layer(Layer& parent, Role role, std::string members, ByteSource& source, Origin origin);
  Layer(Layer& parent, Input& shared);

  void dispatch();
  void open_leaf(Content content);
  void open_binary();
  void open_format(const Signature& signature);
  void open_document(Format format);
  void extract(Extractor& extractor);
  bool is_git_store() const;
  bool is_consequence(const Failure& failure) const;
  bool is_worth_telling(const Failure& failure) const;
  void report(const Failure& failure);

  const Job& job_;
  Layer* parent_ = nullptr;
  Role role_ = Role::outermost;
  std::string members_;
  Heritage heritage_;
  unsigned depth_ = 0;  // Containers around this layer, and this one too once admitted.
  bool is_compression_ = false;
  bool is_document_ = false;
  bool reported_ = false;
  std::optional<Input> own_input_;
  Input& input_;
  std::optional<Spool> spool_;
  SharedStrings* shared_strings_ = nullptr;  // For a part of a workbook.
};

}  // namespace uscan::unpack
