#include "uscan/net/digest.h"

// OpenSSL 3 deprecates these calls for EVP, whose providers take milliseconds to start.
#define OPENSSL_API_COMPAT 10101
#include <openssl/sha.h>

#include "uscan/base/base64.h"

namespace uscan::net {

struct Digester::State {
  Algorithm algorithm;
  SHA256_CTX sha256;
  SHA512_CTX sha512;
};

Digester::Digester(Algorithm algorithm) : state_(std::make_unique<State>(State{algorithm})) {
  SHA256_Init(&state_->sha256);
  SHA512_Init(&state_->sha512);
}

Digester::~Digester() = default;

void Digester::add(std::string_view bytes) {
  if (state_->algorithm == Algorithm::sha256) {
    SHA256_Update(&state_->sha256, bytes.data(), bytes.size());
  } else {
    SHA512_Update(&state_->sha512, bytes.data(), bytes.size());
  }
}

std::string Digester::finish() {
  const bool is_sha256 = state_->algorithm == Algorithm::sha256;
  std::string digest(is_sha256 ? SHA256_DIGEST_LENGTH : SHA512_DIGEST_LENGTH, '\0');
  auto* const bytes = reinterpret_cast<unsigned char*>(digest.data());
  if (is_sha256) {
    SHA256_Final(bytes, &state_->sha256);
  } else {
    SHA512_Final(bytes, &state_->sha512);
  }
  return encode_hex(digest);
}

std::string sha256_hex(std::string_view bytes) {
  Digester digester;
  digester.add(bytes);
  return digester.finish();
}

}  // namespace uscan::net
