#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "extractors/pdf/syntax.h"
#include "input.h"

namespace uscan::unpack::pdf {

// The decoded data of a stream object.
class Stream {
 public:
  // Gives null for data that is not encrypted.
  using Decrypt = std::function<std::unique_ptr<ByteSource>(Input& stored)>;

  // The stored data is the range from `begin` to `end`. `filters` is a name, an array of names, or none.
  Stream(ByteSource& whole, uint64_t begin, uint64_t end, const Value& filters, const Value& parameters, Budget& budget,
         const Decrypt& decrypt = nullptr);

  // Empty if the stream cannot be decoded at all.
  Input& input() { return *stages_.back().output; }
  // Why the data ended early, if it did.
  std::optional<Failure> failure() const;

 private:
  struct Stage {
    std::unique_ptr<ByteSource> decoder;
    std::unique_ptr<Input> output;
  };

  void add_stage(std::unique_ptr<ByteSource> decoder, Budget& budget);

  std::vector<Stage> stages_;
  bool is_supported_ = true;
};

}  // namespace uscan::unpack::pdf
