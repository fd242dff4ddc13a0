#include <gtest/gtest.h>

#include <map>

#include "inflate_oracle.h"
#include "support/fixtures.h"

namespace uscan::unpack::testing {
namespace {

using uscan::testing::Random;

constexpr Method kMethods[] = {Method::gzip, Method::zlib, Method::deflate};

// Has matches of every length and distance, and bytes rare enough for the longest codes.
std::string varied_bytes(Random& random, size_t size) {
  std::string bytes = random.bytes(1);
  while (bytes.size() < size) {
    if (random.below(3) == 0) {
      bytes += random.below(40) == 0 ? random.bytes(random.below(4)) : random.text(random.below(30), "aaaabbcdef");
      continue;
    }
    const size_t distance = 1 + random.below(std::min(bytes.size(), size_t{2} << random.below(15)));
    for (size_t left = random.below(size_t{4} << random.below(8)); left > 0; --left) {
      bytes += bytes[bytes.size() - distance];
    }
  }
  bytes.resize(size);
  return bytes;
}

// Each part is compressed in its own way, so that all kinds of block follow each other.
std::string deflated(Random& random, Method method, std::string_view bytes) {
  z_stream zlib{};
  deflateInit2(&zlib, 6, Z_DEFLATED, window_bits_of(method), static_cast<int>(1 + random.below(9)), Z_DEFAULT_STRATEGY);
  std::string name = "name";
  gz_header header{.name = reinterpret_cast<Bytef*>(name.data()), .hcrc = 1};
  if (method == Method::gzip && random.below(2) == 0) deflateSetHeader(&zlib, &header);
  std::string stream(2 * bytes.size() + 1000, '\0');
  zlib.next_out = reinterpret_cast<Bytef*>(stream.data());
  zlib.avail_out = stream.size();
  for (size_t parts = 1 + random.below(4); parts > 0; --parts) {
    deflateParams(&zlib, static_cast<int>(random.below(10)), static_cast<int>(random.below(Z_FIXED + 1)));
    zlib.next_in = reinterpret_cast<const Bytef*>(bytes.data());
    zlib.avail_in = bytes.size() / parts;
    bytes.remove_prefix(zlib.avail_in);
    deflate(&zlib, parts == 1 ? Z_FINISH : Z_SYNC_FLUSH);
  }
  stream.resize(zlib.total_out);
  deflateEnd(&zlib);
  return stream;
}

size_t piece_size(Random& random) { return 1 + random.below(size_t{1} << random.below(20)); }

TEST(Inflate, YieldsTheBytesAndUsesExactlyTheStream) {
  for (uint64_t seed = 1; seed <= 150; ++seed) {
    SCOPED_TRACE(seed);
    Random random(seed);
    const Method method = kMethods[seed % 3];
    const std::string bytes = varied_bytes(random, random.below(size_t{1} << seed % 20));
    const std::string stream = deflated(random, method, bytes);
    const size_t in_size = piece_size(random);
    const Inflated got = inflate_in_pieces(method, stream + random.bytes(64), in_size, piece_size(random));
    ASSERT_EQ(got.state, Codec::State::ended);
    ASSERT_EQ(got.used, stream.size());
    ASSERT_TRUE(got.bytes == bytes);
  }
}

TEST(Inflate, YieldsWhatZlibDoesOfADamagedStream) {
  std::map<Codec::State, int> outcomes;
  for (uint64_t seed = 1; seed <= 60; ++seed) {
    Random random(seed);
    const Method method = kMethods[seed % 3];
    const std::string sound = deflated(random, method, varied_bytes(random, 6000));
    for (int round = 0; round < 50; ++round) {
      std::string stream = sound;
      const size_t at = random.below(round % 2 == 0 ? stream.size() : std::min<size_t>(stream.size(), 60));
      if (round % 5 == 0) {
        stream.resize(at);
      } else {
        stream[round == 1 ? stream.size() - 1 : at] ^= static_cast<char>(1 << random.below(8));
      }
      const size_t in_size = piece_size(random);
      const Inflated got = inflate_in_pieces(method, stream, in_size, piece_size(random));
      const Inflated expected = inflate_by_zlib(method, stream);
      ASSERT_TRUE(got.agrees_with(expected)) << "seed " << seed << ", round " << round;
      ASSERT_EQ(got.state, expected.state) << "seed " << seed << ", round " << round;
      ++outcomes[got.state];
    }
  }
  for (const auto state : {Codec::State::more, Codec::State::damaged, Codec::State::wrong_checksum}) {
    EXPECT_GT(outcomes[state], 100);
  }
}

TEST(Inflate, Deflate64HasLongerAndFartherMatches) {
  std::string stream;
  size_t bit_count = 0;
  const auto put = [&](unsigned value, unsigned size) {
    for (unsigned bit = 0; bit < size; ++bit, ++bit_count) {
      if (bit_count % 8 == 0) stream += '\0';
      stream.back() = static_cast<char>(stream.back() | (value >> bit & 1) << bit_count % 8);
    }
  };
  constexpr unsigned kStored = 60'000;
  constexpr unsigned kLength = 65'000;
  std::string bytes = Random(1).bytes(kStored);
  put(0, 8);
  put(kStored, 16);
  put(~kStored, 16);
  stream += bytes;
  put(0b011, 3);  // The last block, with the fixed codes, which stand here with their first bit lowest.
  for (int match = 0; match < 4; ++match) {
    put(0b10100011, 8);  // Length 285.
    put(kLength - 3, 16);
    put(0b11111, 5);  // Distance 31.
    put(kStored - 49'153, 14);
    for (unsigned left = kLength; left > 0; --left) bytes += bytes[bytes.size() - kStored];
  }
  put(0, 7);

  const Inflated got = inflate_in_pieces(Method::deflate64, stream + "next", 1000, 7000);
  EXPECT_EQ(got.state, Codec::State::ended);
  EXPECT_EQ(got.used, stream.size());
  EXPECT_TRUE(got.bytes == bytes);
  EXPECT_LT(inflate_in_pieces(Method::deflate, stream, 1000, 7000).bytes.size(), kStored + kLength);
}

}  // namespace
}  // namespace uscan::unpack::testing
