#include "uscan/model/hasher.h"

// OpenSSL 3 deprecates the SHA256_* calls for EVP, whose providers take milliseconds to start.
#define OPENSSL_API_COMPAT 10101
#include <openssl/sha.h>

#include <cstring>

#include "uscan/base/ascii.h"
#include "uscan/base/base64.h"

namespace uscan::model {
namespace {

using FullDigest = std::array<unsigned char, SHA256_DIGEST_LENGTH>;

SHA256_CTX empty_context() {
  SHA256_CTX context;
  SHA256_Init(&context);
  return context;
}

FullDigest hash_after(SHA256_CTX context, std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts) SHA256_Update(&context, part.data(), part.size());
  FullDigest digest;
  SHA256_Final(digest.data(), &context);
  return digest;
}

std::string_view bytes_of(const FullDigest& digest) {
  return {reinterpret_cast<const char*>(digest.data()), digest.size()};
}

// The state after one of the two padded key blocks of RFC 2104.
SHA256_CTX keyed_context(std::string_view key, char pad) {
  std::string block(key.size() > SHA256_CBLOCK ? bytes_of(hash_after(empty_context(), {key})) : key);
  block.resize(SHA256_CBLOCK);
  for (char& byte : block) byte ^= pad;
  SHA256_CTX context = empty_context();
  SHA256_Update(&context, block.data(), block.size());
  return context;
}

}  // namespace

struct Hasher::Prefixes {
  SHA256_CTX inner = empty_context();
  std::optional<SHA256_CTX> outer;  // Only with a key.
};

Hasher::Hasher(const std::optional<std::string>& key) : prefixes_(std::make_unique<Prefixes>()) {
  if (key) *prefixes_ = {keyed_context(*key, 0x36), keyed_context(*key, 0x5C)};
}

Hasher::~Hasher() = default;

Digest Hasher::secret_id(const Finding& finding) const { return hash({finding.secret}); }

Digest Hasher::fingerprint(const Finding& finding) const {
  return hash({finding.project_file, finding.members, std::string_view("\0", 1), finding.secret});
}

Digest Hasher::hash(std::initializer_list<std::string_view> parts) const {
  FullDigest full = hash_after(prefixes_->inner, parts);
  if (prefixes_->outer) full = hash_after(*prefixes_->outer, {bytes_of(full)});
  Digest half;
  std::memcpy(half.data(), full.data(), half.size());
  return half;
}

std::optional<Digest> parse_digest(std::string_view hex) {
  Digest digest;
  if (hex.size() != 2 * digest.size() || !std::all_of(hex.begin(), hex.end(), is_hex)) return std::nullopt;
  for (size_t i = 0; i < digest.size(); ++i)
    digest[i] = static_cast<char>(hex_value(hex[2 * i]) * 16 + hex_value(hex[2 * i + 1]));
  return digest;
}

std::string to_hex(const Digest& digest) { return encode_hex({digest.data(), digest.size()}); }

}  // namespace uscan::model
