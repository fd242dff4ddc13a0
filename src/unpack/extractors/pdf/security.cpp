#include "extractors/pdf/security.h"

// OpenSSL 3 deprecates these calls for EVP, whose providers take milliseconds to start and leave RC4 out.
#define OPENSSL_API_COMPAT 10101
#include <openssl/aes.h>
#include <openssl/md5.h>
#include <openssl/rc4.h>
#include <openssl/sha.h>

#include <algorithm>
#include <array>

#include "bytes.h"
#include "generator.h"

namespace uscan::unpack::pdf {
namespace {

using namespace std::string_view_literals;
using Cipher = Security::Cipher;

// What the empty password is padded to.
constexpr std::string_view kPadding =
    "\x28\xbf\x4e\x5e\x4e\x75\x8a\x41\x64\x00\x4e\x56\xff\xfa\x01\x08"
    "\x2e\x2e\x00\xb6\xd0\x68\x3e\x80\x2f\x0c\xa9\xfe\x64\x53\x69\x7a"sv;
constexpr size_t kBlockSize = AES_BLOCK_SIZE;
constexpr size_t kLongKeySize = 32;

const unsigned char* bytes_of(std::string_view text) { return reinterpret_cast<const unsigned char*>(text.data()); }
unsigned char* writable(std::string& text) { return reinterpret_cast<unsigned char*>(text.data()); }

template <typename State>
std::string digest(std::string_view bytes, size_t size, int (*start)(State*), int (*add)(State*, const void*, size_t),
                   int (*finish)(unsigned char*, State*)) {
  State state;
  std::string result(size, '\0');
  start(&state);
  add(&state, bytes.data(), bytes.size());
  finish(writable(result), &state);
  return result;
}

std::string md5(std::string_view bytes) { return digest(bytes, 16, MD5_Init, MD5_Update, MD5_Final); }
std::string sha256(std::string_view bytes) { return digest(bytes, 32, SHA256_Init, SHA256_Update, SHA256_Final); }
std::string sha384(std::string_view bytes) { return digest(bytes, 48, SHA384_Init, SHA384_Update, SHA384_Final); }
std::string sha512(std::string_view bytes) { return digest(bytes, 64, SHA512_Init, SHA512_Update, SHA512_Final); }

std::string low_bytes(uint64_t value, size_t size) {
  std::string bytes;
  for (; bytes.size() < size; value >>= 8) bytes += static_cast<char>(value);
  return bytes;
}

// Whole blocks only, with no padding.
std::string aes_cbc(std::string_view key, std::string& chain, std::string_view bytes, int direction) {
  AES_KEY schedule;
  const auto set_key = direction == AES_ENCRYPT ? AES_set_encrypt_key : AES_set_decrypt_key;
  std::string result(bytes.size() / kBlockSize * kBlockSize, '\0');
  if (set_key(bytes_of(key), static_cast<int>(8 * key.size()), &schedule) != 0) return {};
  AES_cbc_encrypt(bytes_of(bytes), writable(result), result.size(), &schedule, writable(chain), direction);
  return result;
}

// Decrypts one string or stream, piece by piece. Under AES its first block starts the chain, and its last is padded.
class Decryption {
 public:
  Decryption(Cipher cipher, std::string key) : cipher_(cipher), key_(std::move(key)) {
    if (cipher == Cipher::rc4) RC4_set_key(&rc4_, static_cast<int>(key_.size()), bytes_of(key_));
  }

  void add(std::string_view bytes, bool is_last, std::string& out) {
    if (cipher_ == Cipher::rc4) {
      std::string plain(bytes);
      RC4(&rc4_, plain.size(), bytes_of(bytes), writable(plain));
      out += plain;
      return;
    }
    held_ += bytes;
    if (chain_.empty() && held_.size() >= kBlockSize) {
      chain_ = held_.substr(0, kBlockSize);
      held_.erase(0, kBlockSize);
    }
    // Two blocks wait, since a line end may follow the last one.
    if (chain_.empty() || (!is_last && held_.size() < 3 * kBlockSize)) return;
    std::string plain =
        aes_cbc(key_, chain_, slice(held_, 0, held_.size() - (is_last ? 0 : 2 * kBlockSize)), AES_DECRYPT);
    held_.erase(0, plain.size());
    const size_t padding = is_last && !plain.empty() ? static_cast<uint8_t>(plain.back()) : 0;
    out.append(plain, 0, plain.size() - (padding <= kBlockSize ? padding : 0));
  }

 private:
  Cipher cipher_;
  std::string key_;
  RC4_KEY rc4_{};
  std::string chain_;
  std::string held_;
};

std::string decrypt(Cipher cipher, std::string key, std::string_view bytes) {
  std::string plain;
  Decryption(cipher, std::move(key)).add(bytes, true, plain);
  return plain;
}

class DecryptedStream final : public Generator {
 public:
  DecryptedStream(Cipher cipher, std::string key, Input& input)
      : Generator(input.budget()), decryption_(cipher, std::move(key)), input_(input) {}

 private:
  bool generate(std::string& out) override {
    const std::string_view piece = input_.need(1);
    decryption_.add(piece, piece.empty(), out);
    input_.consume(piece.size());
    return !piece.empty();
  }

  Decryption decryption_;
  Input& input_;
};

// Algorithms 2, 4 and 5, for revisions 2 to 4.
std::optional<std::string> short_key(const Value& settings, std::string_view file_id, bool covers_metadata) {
  const uint64_t revision = settings["R"].whole_number();
  const uint64_t stated_size = settings["V"].whole_number() == 4 ? 16 : settings["Length"].whole_number() / 8;
  const size_t size = revision == 2 ? 5 : std::clamp<uint64_t>(stated_size, 5, 16);
  const auto permissions = static_cast<int64_t>(std::clamp(settings["P"].number, -0x1p32, 0x1p32));
  std::string key = std::string(kPadding) + settings["O"].text.substr(0, 32) + low_bytes(permissions, 4);
  key.append(file_id).append(revision >= 4 && !covers_metadata ? 4 : 0, '\xff');
  for (int round = 0; round <= (revision == 2 ? 0 : 50); ++round) key = md5(key).substr(0, size);

  std::string proof = revision == 2 ? std::string(kPadding) : md5(std::string(kPadding).append(file_id));
  for (int round = 0; round < (revision == 2 ? 1 : 20); ++round) {
    std::string round_key = key;
    for (char& byte : round_key) byte = static_cast<char>(byte ^ round);
    proof = decrypt(Cipher::rc4, round_key, proof);
  }
  return settings["U"].text.starts_with(proof) ? std::optional(key) : std::nullopt;
}

// Algorithm 2.B, of the empty password.
std::string hardened_hash(std::string_view salt, uint64_t revision) {
  std::string hash = sha256(salt);
  for (int round = 0, last_byte = 0; revision >= 6 && (round < 64 || last_byte > round - 32); ++round) {
    std::string repeated;
    for (int copy = 0; copy < 64; ++copy) repeated += hash;
    std::string chain = hash.substr(kBlockSize, kBlockSize);
    const std::string mixed = aes_cbc(hash.substr(0, kBlockSize), chain, repeated, AES_ENCRYPT);
    unsigned sum = 0;
    for (const char byte : mixed.substr(0, kBlockSize)) sum += static_cast<uint8_t>(byte);
    hash = std::array{sha256, sha384, sha512}[sum % 3](mixed);
    last_byte = static_cast<uint8_t>(mixed.back());
  }
  return hash.substr(0, kLongKeySize);
}

// Algorithm 2.A, for revisions 5 and 6. U holds a hash, the salt of that hash, and the salt of the key.
std::optional<std::string> long_key(const Value& settings) {
  const uint64_t revision = settings["R"].whole_number();
  const std::string_view user = settings["U"].text;
  const std::string_view wrapped = slice(settings["UE"].text, 0, kLongKeySize);
  if (wrapped.size() < kLongKeySize || !user.starts_with(hardened_hash(slice(user, 32, 8), revision)))
    return std::nullopt;
  std::string chain(kBlockSize, '\0');
  return aes_cbc(hardened_hash(slice(user, 40, 8), revision), chain, wrapped, AES_DECRYPT);
}

Cipher cipher_of(const Value& settings, std::string_view use) {
  if (settings["V"].whole_number() < 4) return Cipher::rc4;
  const Value& method = settings["CF"][settings[use].text]["CFM"];
  if (method.is_name("AESV2") || method.is_name("AESV3")) return Cipher::aes;
  return method.is_name("V2") ? Cipher::rc4 : Cipher::none;
}

}  // namespace

std::optional<Security> Security::open(const Value& settings, std::string_view file_id) {
  const uint64_t revision = settings["R"].whole_number();
  if (!settings["Filter"].is_name("Standard") || revision < 2 || revision > 6) return std::nullopt;
  Security security;
  security.covers_metadata_ = settings["EncryptMetadata"].text != "false";
  std::optional<std::string> key =
      revision >= 5 ? long_key(settings) : short_key(settings, file_id, security.covers_metadata_);
  if (!key) return std::nullopt;
  security.key_ = std::move(*key);
  security.for_strings_ = cipher_of(settings, "StrF");
  security.for_streams_ = cipher_of(settings, "StmF");
  return security;
}

std::string Security::key_of(Owner owner, Cipher cipher) const {
  if (key_.size() == kLongKeySize) return key_;
  const std::string salted =
      key_ + low_bytes(owner.number, 3) + low_bytes(owner.generation, 2) + (cipher == Cipher::aes ? "sAlT" : "");
  return md5(salted).substr(0, key_.size() + 5);
}

std::string Security::decrypt_string(Owner owner, std::string_view bytes) const {
  return for_strings_ == Cipher::none ? std::string(bytes) : decrypt(for_strings_, key_of(owner, for_strings_), bytes);
}

std::unique_ptr<ByteSource> Security::decrypt_stream(Owner owner, const Value& dictionary, Input& input) const {
  const bool is_exempt =
      dictionary["Type"].is_name("XRef") || (dictionary["Type"].is_name("Metadata") && !covers_metadata_);
  if (for_streams_ == Cipher::none || is_exempt) return nullptr;
  return std::make_unique<DecryptedStream>(for_streams_, key_of(owner, for_streams_), input);
}

}  // namespace uscan::unpack::pdf
