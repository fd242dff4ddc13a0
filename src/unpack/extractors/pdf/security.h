#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "extractors/pdf/syntax.h"
#include "input.h"

namespace uscan::unpack::pdf {

// The standard security handler (ISO 32000-2, 7.6), for the many files that only forbid printing or copying: they are
// encrypted, but under the empty password, so any viewer opens them.
class Security {
 public:
  // `settings` is the encryption dictionary. Nothing if the file asks for a password, or for a certificate.
  static std::optional<Security> open(const Value& settings, std::string_view file_id);

  // Strings and streams are keyed by the object that they are in.
  struct Owner {
    uint32_t number;
    uint16_t generation;
  };

  std::string decrypt_string(Owner owner, std::string_view bytes) const;
  // Null if that stream is stored as it is.
  std::unique_ptr<ByteSource> decrypt_stream(Owner owner, const Value& dictionary, Input& input) const;

  enum class Cipher : uint8_t { none, rc4, aes };

 private:
  std::string key_of(Owner owner, Cipher cipher) const;

  std::string key_;
  Cipher for_strings_ = Cipher::rc4;
  Cipher for_streams_ = Cipher::rc4;
  bool covers_metadata_ = true;
};

}  // namespace uscan::unpack::pdf
