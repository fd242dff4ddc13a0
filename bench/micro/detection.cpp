#include <benchmark/benchmark.h>
#include <hs/hs.h>

#include <filesystem>
#include <set>

#include "detect/matching/rule_index.h"
#include "support/fixtures.h"
#include "uscan/base/text_file.h"
#include "uscan/detect/engine.h"
#include "uscan/detect/password_detector.h"
#include "uscan/rules/config.h"

namespace uscan::detect {
namespace {

constexpr size_t kChunkSize = size_t{256} << 10;

const rules::RuleSet& catalogue() {
  static const rules::RuleSet rules = rules::builtin_rules();
  return rules;
}

std::span<const Literal> all_literals() {
  static const Result<RuleIndex> index = RuleIndex::create(catalogue().rules, PasswordDetector::literals());
  return index->literals();
}

// Real code, and more of it than a branch predictor can learn: the kernel's headers.
const std::string& source_code() {
  static const std::string text = [] {
    std::set<std::filesystem::path> paths(std::filesystem::directory_iterator("/usr/include/linux"), {});
    std::string joined;
    for (const std::filesystem::path& path : paths) {
      if (const Result<std::string> file = read_text_file(path, kChunkSize)) joined += *file;
    }
    return joined;
  }();
  return text;
}

template <typename Scan>
void scan_in_chunks(benchmark::State& state, std::string_view text, Scan scan) {
  for ([[maybe_unused]] auto round : state) {
    for (size_t at = 0; at < text.size(); at += kChunkSize) scan(text.substr(at, kChunkSize));
  }
  state.SetBytesProcessed(state.iterations() * static_cast<int64_t>(text.size()));
}

void prefilter(benchmark::State& state, SimdLevel level) {
  const Prefilter filter(all_literals(), std::min(level, best_simd_level()));
  if (filter.level() != level) return state.SkipWithError("this CPU lacks the instructions");
  Candidates found;
  scan_in_chunks(state, source_code(), [&](std::string_view chunk) { filter.find(chunk, found); });
}
BENCHMARK_CAPTURE(prefilter, portable, SimdLevel::portable);
BENCHMARK_CAPTURE(prefilter, neon, SimdLevel::neon);
BENCHMARK_CAPTURE(prefilter, avx2, SimdLevel::avx2);
BENCHMARK_CAPTURE(prefilter, avx512, SimdLevel::avx512);
BENCHMARK_CAPTURE(prefilter, avx512_vbmi, SimdLevel::avx512_vbmi);

// The same literals. It has less to do, since it finds no runs and no escapes.
void hyperscan_literals(benchmark::State& state) {
  std::vector<const char*> texts;
  std::vector<size_t> sizes;
  std::vector<unsigned> flags;
  for (const Literal& literal : all_literals()) {
    texts.push_back(literal.text.data());
    sizes.push_back(literal.text.size());
    flags.push_back(literal.ignore_case ? HS_FLAG_CASELESS : 0);
  }
  hs_database_t* database = nullptr;
  hs_compile_error_t* error = nullptr;
  hs_scratch_t* scratch = nullptr;
  hs_compile_lit_multi(texts.data(), flags.data(), nullptr, sizes.data(), texts.size(), HS_MODE_BLOCK, nullptr,
                       &database, &error);
  const std::unique_ptr<hs_compile_error_t, decltype(&hs_free_compile_error)> owned_error(error, hs_free_compile_error);
  const std::unique_ptr<hs_database_t, decltype(&hs_free_database)> owned_database(database, hs_free_database);
  if (hs_alloc_scratch(database, &scratch) != HS_SUCCESS) return state.SkipWithError("the literals did not compile");
  const std::unique_ptr<hs_scratch_t, decltype(&hs_free_scratch)> owned_scratch(scratch, hs_free_scratch);
  const auto go_on = [](unsigned, unsigned long long, unsigned long long, unsigned, void*) { return 0; };
  scan_in_chunks(state, source_code(), [&](std::string_view chunk) {
    hs_scan(database, chunk.data(), chunk.size(), 0, scratch, go_on, nullptr);
  });
}
BENCHMARK(hyperscan_literals);

void scan_with_engine(benchmark::State& state, std::string_view text) {
  const Result<Engine> engine = Engine::create(catalogue(), {});
  Scanner scanner(*engine);
  scan_in_chunks(state, text, [&](std::string_view chunk) { benchmark::DoNotOptimize(scanner.scan({chunk, "a.py"})); });
}

void both_passes(benchmark::State& state) { scan_with_engine(state, source_code()); }
BENCHMARK(both_passes);

// Nothing but secrets, so that pass two is all that shows.
void confirmation(benchmark::State& state, std::string (*make_line)(testing::Random&)) {
  constexpr int kLines = 2000;
  testing::Random random;
  std::string text;
  for (int line = 0; line < kLines; ++line) text += make_line(random) + '\n';
  scan_with_engine(state, text);
  state.SetItemsProcessed(state.iterations() * kLines);
}
std::string token_line(testing::Random& random) { return random.github_token(); }
std::string assignment_line(testing::Random& random) { return "db_pass" + ("word = '" + random.password() + "'"); }
BENCHMARK_CAPTURE(confirmation, tokens, token_line);
BENCHMARK_CAPTURE(confirmation, passwords, assignment_line);

}  // namespace
}  // namespace uscan::detect
