#include "uscan/detect/engine.h"

#include <algorithm>
#include <array>
#include <deque>
#include <map>

#include "decoding/decoder.h"
#include "matching/assignments.h"
#include "matching/nearby.h"
#include "matching/selection.h"
#include "matching/tokens.h"
#include "uscan/detect/password_detector.h"

namespace uscan::detect {

using rules::Anchor;

// Removing escapes hardly shrinks a text, so trying their kinds in every order would double the work with each layer.
// After this many layers of them in a row, only the last kind goes on.
constexpr unsigned kMaxMixedEscapes = 3;

struct Engine::State {
  State(const rules::RuleSet& rules, RuleIndex rule_index, size_t literals_of_detector, EngineOptions given)
      : index(std::move(rule_index)),
        prefilter(index.literals()),
        detector(rules),
        detector_literals(literals_of_detector),
        options(given) {}

  RuleIndex index;
  Prefilter prefilter;
  PasswordDetector detector;
  size_t detector_literals;  // They come first.
  EngineOptions options;
};

Result<Engine> Engine::create(const rules::RuleSet& rules, EngineOptions options) {
  const bool needs_detector = std::any_of(rules.rules.begin(), rules.rules.end(),
                                          [](const rules::Rule& rule) { return rule.anchor == Anchor::detector; });
  const std::span<const Literal> literals = needs_detector ? PasswordDetector::literals() : std::span<const Literal>();
  Result<RuleIndex> index = RuleIndex::create(rules.rules, literals);
  if (!index) return index.error();
  return Engine(std::make_unique<State>(rules, std::move(*index), literals.size(), options));
}

Engine::Engine(std::unique_ptr<State> state) : state_(std::move(state)) {}
Engine::Engine(Engine&&) noexcept = default;
Engine::~Engine() = default;

struct Scanner::State {
  // The scratch of one depth of decoding.
  struct Layer {
    Candidates signs;
    std::vector<Candidate> found;
    std::array<std::unique_ptr<Decoder>, 5> decoders = {make_base64_decoder(), make_hex_decoder(),
                                                        make_backslash_decoder(), make_percent_decoder(),
                                                        make_colour_decoder()};
  };

  explicit State(const Engine::State& shared) : engine(shared), judge(shared.index) {}

  // How a text came out of the one that was scanned.
  struct Lineage {
    std::string_view syntax_path;  // Empty once the file's name no longer tells the language.
    unsigned depth = 0;
    size_t decoder = 0;  // The last one used.
    unsigned escapes_in_a_row = 0;
  };

  // The candidates in `text` and in all that it decodes to.
  std::vector<Candidate>& scan_layer(const Text& text, const Lineage& lineage) {
    Layer& layer = lineage.depth < layers.size() ? layers[lineage.depth] : layers.emplace_back();
    engine.prefilter.find(text.bytes, layer.signs);
    drop_digests(text.bytes, layer.signs.runs);
    layer.found.clear();
    judge.start(text, layer.found);
    confirm(layer.signs, {text.bytes, lineage.syntax_path, text.fields});
    apply_requirements(text.bytes, layer.found);
    if (lineage.depth == engine.options.max_decode_depth) return layer.found;

    if (!layer.signs.escapes.empty()) keep_hits_on_names(layer.signs.hits);
    for (size_t number = 0; number < layer.decoders.size(); ++number) {
      const bool is_escape = layer.decoders[number]->keeps_syntax();
      if (is_escape && lineage.escapes_in_a_row >= kMaxMixedEscapes && number != lineage.decoder) continue;
      scan_decoded(text, layer,
                   {is_escape ? lineage.syntax_path : "", lineage.depth + 1, number,
                    is_escape ? lineage.escapes_in_a_row + 1 : 0});
    }
    return layer.found;
  }

  // Escapes are removed round a keyword in case they hide its value. The prefix of a token has none, and a `context`
  // rule reads through escaped quotes itself.
  void keep_hits_on_names(std::vector<Hit>& hits) const {
    std::erase_if(hits, [&](const Hit& hit) {
      return hit.literal >= engine.detector_literals && engine.index.literals()[hit.literal].place != Place::anywhere;
    });
  }

  void scan_decoded(const Text& text, Layer& layer, const Lineage& inner) {
    Decoder& decoder = *layer.decoders[inner.decoder];
    decoder.start(text.bytes, layer.signs);
    while (const std::optional<std::string_view> part = decoder.next()) {
      for (Candidate& found : scan_layer({*part, text.path}, inner)) {
        found.in_fragment = found.in_fragment || decoder.is_fragment();
        // A longer one might not fit a chunk's overlap, and then where the file was cut would decide.
        if (decoder.restore(found.match) && found.match.end - found.match.begin <= kMaxSecretSize) {
          layer.found.push_back(std::move(found));
        }
      }
    }
  }

  void confirm(const Candidates& signs, const Text& for_detector) {
    detector_hits.clear();
    AssignmentSearch assignments(judge);
    for (const Hit& hit : signs.hits) {
      if (hit.literal < engine.detector_literals) {
        detector_hits.push_back(hit);
      } else {
        confirm(hit, assignments);
      }
    }
    confirm_runs(judge, signs.runs);
    nearby.finish(judge);
    if (engine.detector_literals == 0) return;
    passwords.clear();
    engine.detector.find(for_detector, detector_hits, passwords);
    for (Match& match : passwords) judge.submit(std::move(match));
  }

  void confirm(const Hit& hit, AssignmentSearch& assignments) {
    const Span keyword{hit.offset, hit.offset + engine.index.literals()[hit.literal].text.size()};
    for (const RuleNumber rule : engine.index.rules_of(hit.literal)) {
      switch (engine.index.rules()[rule].anchor) {
        case Anchor::prefix:
          confirm_prefix(judge, rule, hit.offset);
          break;
        case Anchor::inside:
          confirm_inside(judge, rule, hit.offset);
          break;
        case Anchor::context:
          assignments.confirm(rule, keyword);
          break;
        default:
          nearby.add_keyword(rule, hit.offset);
      }
    }
  }

  const Engine::State& engine;
  Judge judge;
  NearbySearch nearby;
  std::deque<Layer> layers;
  std::vector<Hit> detector_hits;
  std::vector<Match> passwords;
  std::vector<Candidate> named;
  std::vector<Match> matches;
};

Scanner::Scanner(const Engine& engine) : state_(std::make_unique<State>(*engine.state_)) {}
Scanner::~Scanner() = default;

std::span<Match> Scanner::scan(const Text& text) {
  resolve_overlaps(state_->scan_layer(text, {text.path}), state_->matches);
  return state_->matches;
}

std::span<Match> Scanner::scan_name(std::string_view path, std::string_view head) {
  State& state = *state_;
  state.named.clear();
  state.matches.clear();
  state.judge.start({head, path}, state.named);
  for (const RuleNumber rule : state.engine.index.name_rules()) state.judge.try_name(rule);
  if (!state.named.empty()) state.matches.push_back(std::move(best_of(state.named).match));
  return state.matches;
}

std::vector<RuleStats> Scanner::stats() const {
  const std::span<const RuleWork> work = state_->judge.work();
  std::map<std::string_view, RuleStats> by_id;
  for (size_t rule = 0; rule < work.size(); ++rule) {
    if (work[rule].hits == 0) continue;
    RuleStats& sum = by_id[state_->engine.index.rules()[rule].id];
    sum.hits += work[rule].hits;
    sum.confirmations += work[rule].confirmations;
    sum.matches += work[rule].matches;
  }
  std::vector<RuleStats> stats;
  for (auto& [id, sum] : by_id) {
    sum.id = id;
    stats.push_back(std::move(sum));
  }
  return stats;
}

}  // namespace uscan::detect
