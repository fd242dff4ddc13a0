#include "uscan/git/pack.h"

#include <gtest/gtest.h>

#include <thread>

#include "git/pack_builder.h"
#include "support/fixtures.h"
#include "uscan/git/pack_reading.h"

namespace uscan::git {
namespace {

using B = testing::PackBuilder;
using Outcomes = std::vector<std::string>;  // By entry: its content, or the reason of its failure in brackets.

std::string outcome_of(const ObjectResult& object) {
  const Result<std::string, Failure> bytes = object ? object->read_whole() : object.error();
  return bytes ? *bytes : "[" + std::string(name_of(bytes.error().reason)) + "]";
}

class Packs : public ::testing::Test {
 protected:
  std::vector<PackPlace> open() {
    pack = Pack::open(scratch.write("a.idx", builder.index()), scratch.write("a.pack", builder.pack()),
                      ObjectId::kSha1Size);
    std::vector<PackPlace> places;
    for (size_t number = 0; number < builder.entries.size(); ++number) {
      places.push_back(pack->find(B::id_of(number).bytes()).value());
    }
    return places;
  }

  // Both ways of reading must agree.
  Outcomes read_all(size_t threads = 1) {
    const std::vector<PackPlace> places = open();
    Outcomes walked(places.size());
    DeltaWalk walk(places, UINT64_MAX, stop);
    const NotingVisitor visit = [&](size_t index, const ObjectResult& object) {
      walked[index] += outcome_of(object);
      return std::any();
    };
    for (std::vector<std::jthread> running; running.size() < threads;) running.emplace_back([&] { walk.run(visit); });

    PackReader reader(stop);
    for (size_t index = places.size(); index-- > 0;) {
      std::string outcome;
      const auto read = reader.read(places[index], [&](const Object& object) { outcome = outcome_of(object); });
      EXPECT_TRUE((read ? outcome : outcome_of(read.error())) == walked[index]) << index;
    }
    return walked;
  }

  testing::ScratchDirectory scratch;
  B builder;
  std::unique_ptr<Pack> pack;
  StopFlag stop;
};

TEST_F(Packs, DeltasMayNameTheirBasesEitherWayAndComeFirst) {
  builder.add_ref_delta(2, B::sizes(6, 2) + B::copy(4, 2));
  builder.add_blob("abcdef");
  builder.add_offset_delta(1, B::sizes(6, 6) + B::copy(2, 4) + B::insert("gh"));
  builder.add_offset_delta(1, B::sizes(6, 0));
  builder.add_blob("");
  EXPECT_EQ(read_all(), (Outcomes{"gh", "abcdef", "cdefgh", "", ""}));
  EXPECT_TRUE(pack->matches_index());
  EXPECT_FALSE(pack->find(B::id_of(5).bytes()));
}

TEST_F(Packs, AnOffsetMayStandInTheTableOfLongOnes) {
  builder.add_blob("a");
  builder.add_blob("b");
  builder.long_offsets = {builder.entries[0].offset};
  builder.entries[0].offset = 1U << 31;
  builder.entries[1].offset = 1U << 31 | 1;
  EXPECT_EQ(read_all(), (Outcomes{"a", "[corrupt]"}));
}

TEST_F(Packs, ACycleCostsOnlyWhatDependsOnIt) {
  const std::string same = B::sizes(1, 1) + B::copy(0, 1);
  for (const size_t base : {1, 2, 0, 3, 1}) builder.add_ref_delta(base, same);
  builder.add_offset_delta(builder.add_blob("a"), same);
  EXPECT_EQ(read_all(), (Outcomes{"[corrupt]", "[corrupt]", "[corrupt]", "[corrupt]", "[corrupt]", "a", "a"}));
}

TEST_F(Packs, EachKindOfDamageIsAnErrorForItsObjectAndItsDeltas) {
  builder.add_blob("abc");
  for (const std::string& delta :
       {B::sizes(4, 1) + B::copy(0, 1), B::sizes(3, 2) + B::copy(2, 2), B::sizes(3, 1) + B::copy(0, 2),
        B::sizes(3, 3) + B::copy(0, 2), B::sizes(3, 1) + std::string(1, '\0'), B::sizes(3, 9) + "\x09xy",
        B::sizes(3, 1) + B::copy(0, 1).substr(0, 6), B::sizes(3, 1 << 30) + B::copy(0, 3), std::string(20, '\xFF'),
        std::string()}) {
    builder.add_offset_delta(0, delta);
  }
  const std::string stream = B::deflated("abc");
  for (const std::string& entry :
       {B::header(5, 3) + stream, B::header(B::kBlob, 2) + stream, B::header(B::kBlob, 4) + stream,
        B::header(B::kBlob, uint64_t{1} << 50) + stream,
        B::header(B::kBlob, 3) + stream.substr(0, stream.size() - 1) + "?",
        B::header(B::kOffsetDelta, 3) + B::distance_field(0) + stream,
        B::header(B::kOffsetDelta, 3) + B::distance_field(1 << 20) + stream,
        B::header(B::kOffsetDelta, 3) + std::string(20, '\xFF') + stream, std::string(20, '\xBF')}) {
    builder.add_raw(entry);
  }
  builder.add_ref_delta(999, B::sizes(3, 0));
  builder.entries[builder.add_blob("abc")].offset = 1 << 30;
  builder.entries[builder.add_blob("other")].offset = builder.entries[0].offset;
  builder.entries[builder.add_blob("abc")].crc ^= 1;
  builder.add_ref_delta(builder.entries.size() - 1, B::sizes(3, 0));
  Outcomes expected(builder.entries.size(), "[corrupt]");
  expected.front() = "abc";
  EXPECT_EQ(read_all(), expected);
}

TEST_F(Packs, AFewBytesThatDescribeATerabyteReachALimit) {
  constexpr uint64_t kBaseSize = 1 << 22;
  constexpr uint64_t kCopies = 1 << 18;
  builder.add_offset_delta(builder.add_blob(std::string(kBaseSize, 'a')),
                           B::sizes(kBaseSize, kBaseSize * kCopies) + testing::repeat(B::copy(0, kBaseSize), kCopies));
  EXPECT_EQ(read_all().back(), "[limit]");
}

TEST_F(Packs, ThreadsShareOneTreeAndALongChainNeedsNoStack) {
  testing::Random random;
  Outcomes expected = {"0123456789"};
  builder.add_blob(expected[0]);
  for (size_t number = 1; number < 6000; ++number) {
    const size_t base = number < 4000 ? number - 1 : random.below(number);
    const std::string added = random.text(1);
    builder.add_offset_delta(base, B::sizes(10, 10) + B::copy(1, 9) + B::insert(added));
    expected.push_back(expected[base].substr(1) + added);
  }
  EXPECT_TRUE(read_all(4) == expected);
}

TEST_F(Packs, ADeltaGetsTheNoteOfItsBaseAndItsLongCopies) {
  builder.add_offset_delta(
      builder.add_blob(std::string(20000, 'a')),
      B::sizes(20000, 15012) + B::copy(0, 10) + B::insert("xy") + B::copy(5000, 14000) + B::copy(19000, 1000));
  std::vector<Copy> copies;
  size_t noted = 0;
  DeltaWalk(open(), UINT64_MAX, stop).run([&](size_t index, const ObjectResult& object) {
    if (const Derivation* derivation = object->derivation) {
      copies.assign(derivation->copies.begin(), derivation->copies.end());
      noted = std::any_cast<size_t>(derivation->base_note);
    }
    return std::any(index + 7);
  });
  EXPECT_EQ(copies, (std::vector<Copy>{{12, 5000, 15000}}));
  EXPECT_EQ(noted, 7U);
}

TEST_F(Packs, LargeObjectsAreRightButNeverInMemory) {
  const std::string piece = testing::Random().text(1 << 13);
  const std::string large = testing::repeat(piece, 3200);
  const uint64_t half = large.size() / 2;
  const size_t base = builder.add_blob(large);
  builder.add_offset_delta(
      base, B::sizes(large.size(), large.size()) + B::copy(1, half) + B::insert("!") + B::copy(0, half - 1));
  builder.add_blob(large);
  builder.entries[builder.add_blob(large)].crc ^= 1;
  const Outcomes expected = {large, large.substr(1, half) + "!" + large.substr(0, half - 1), large, "[corrupt]"};
  EXPECT_TRUE(read_all() == expected);
  DeltaWalk(open(), 100, stop).run([&](size_t /*index*/, const ObjectResult& object) {
    EXPECT_EQ(object->size, large.size());
    EXPECT_FALSE(object->held);
    return std::any();
  });
}

TEST_F(Packs, AnIndexThatIsCutShortIsRefusedAndSuchAPackIsNoticed) {
  builder.add_blob("abc");
  const std::string index = builder.index();
  const std::string data = scratch.write("a.pack", builder.pack().substr(0, builder.pack().size() - 1));
  for (const size_t size : {size_t{7}, size_t{1000}, index.size() - 21}) {
    EXPECT_FALSE(Pack::open(scratch.write("a.idx", index.substr(0, size)), data, ObjectId::kSha1Size)) << size;
  }
  EXPECT_FALSE(Pack::open(scratch.write("a.idx", index), data, ObjectId::kSha1Size)->matches_index());
}

}  // namespace
}  // namespace uscan::git
