#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace uscan::net {

// A hash over bytes that arrive in pieces.
class Digester {
 public:
  enum class Algorithm : uint8_t { sha256, sha512 };

  explicit Digester(Algorithm algorithm = Algorithm::sha256);
  ~Digester();

  void add(std::string_view bytes);

  // In lower-case hex. Nothing may be added afterwards.
  std::string finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

std::string sha256_hex(std::string_view bytes);

}  // namespace uscan::net
