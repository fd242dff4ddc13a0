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
#include "strings/glued.h"
#include "strings/lengths.h"
#include "strings/strings.h"
#include "uscan/detect/password_detector.h"

namespace uscan::detect {

using rules::Anchor;

// Removing escapes hardly shrinks a text, so trying their kinds in every order would double the work with each layer.
// After this many layers of them in a row, only the last kind goes on.
constexpr unsigned kMaxMixedEscapes = 3;

namespace {

// A longer one might not fit a chunk's overlap, and then where the file was cut would decide.
bool fits_overlap(const Match& match) { return match.end - match.begin <= kMaxSecretSize; }

// Programs hold long tables of capitals and digits. A format with no prefix has only its checksum to tell it from
// those.
bool is_table_of_letters(const Match& match) {
  return match.rule->anchor == Anchor::run && match.checksum == Checksum::invalid;
}

// Between "user:" and "@host", a password is known by its place alone.
bool is_in_url(std::string_view text, const Match& match) {
  return text.substr(0, match.begin).ends_with(':') && text.substr(match.end).starts_with('@');
}

}  // namespace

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

const Prefilter& Engine::prefilter() const { return state_->prefilter; }

struct Scanner::State {
  // The scratch of one depth of decoding.
  struct Layer {
    Candidates signs;
    std::vector<Candidate> found;
    std::array<std::unique_ptr<Decoder>, 6> decoders = {make_base64_decoder(),  make_hex_decoder(),
                                                        make_markup_decoder(),  make_backslash_decoder(),
                                                        make_percent_decoder(), make_colour_decoder()};
    // Markup may cut a token short after its prefix. Those from here on are shown only the hits on names.
    static constexpr size_t kFirstEscapeDecoder = 3;
  };

  explicit State(const Engine::State& shared) : engine(shared), judge(shared.index) {}

  // How a text came out of the one that was scanned.
  struct Lineage {
    std::string_view syntax_path;  // Empty once the file's name no longer tells the language.
    unsigned depth = 0;
    size_t decoder = 0;  // The last one used.
    unsigned escapes_in_a_row = 0;
    std::string_view stored;  // The text before its other bytes became line ends, if that is all that was done to it.
  };

  // The candidates in a text as it was stored, in any medium.
  std::vector<Candidate>& scan_stored(const Text& text) {
    const bool has_nul = text.may_hold_nul && text.bytes.find('\0') != std::string_view::npos;
    if (text.medium == Medium::text && !has_nul) return scan_layer(text, {text.path});
    gathered.clear();
    if (text.medium == Medium::program) {
      scan_strings(text, StringPicker::Width::narrow);
    } else {
      scan_in_place(text);
    }
    if (has_nul) scan_strings(text, StringPicker::Width::wide);
    return gathered;
  }

  void scan_in_place(Text text) {
    const Lineage lineage{.syntax_path = text.path, .stored = text.bytes};
    if (text.medium == Medium::data) {
      fields.assign(text.fields.begin(), text.fields.end());
      if (engine.detector_literals > 0) find_named_strings(text.bytes, fields);
      text.fields = fields;
    }
    text.bytes = with_line_ends(text.bytes, text.medium, cleaned);
    std::ranges::move(scan_layer(text, lineage), std::back_inserter(gathered));
    if (engine.options.max_decode_depth == 0) return;
    if (text.medium == Medium::mail) scan_again(text, *quoted_printable);
    if (text.medium == Medium::folded) scan_again(text, *folded_lines);
    if (text.medium == Medium::rich_text) scan_again(text, *rich_text);
  }

  // Where both readings find a secret, the one as it stands has cut it short or kept some markup.
  void scan_again(const Text& text, Decoder& decoder) {
    for (Candidate& as_it_stands : gathered) as_it_stands.in_fragment = true;
    decoder.start(text.bytes, {});
    while (const std::optional<std::string_view> part = decoder.next()) {
      for (Candidate& found : scan_layer({*part, text.path}, {.syntax_path = text.path, .depth = 1})) {
        if (decoder.restore(found.match)) gather(found);
      }
    }
  }

  void scan_strings(const Text& text, StringPicker::Width width) {
    strings.start(text.bytes, width);
    while (const std::optional<std::string_view> part = strings.next()) {
      for (Candidate& found : scan_layer({.bytes = *part, .path = text.path, .medium = text.medium}, {text.path})) {
        if (text.medium == Medium::program && is_table_of_letters(found.match)) continue;
        strings.restore(found.match);
        gather(found);
      }
    }
  }

  void gather(Candidate& found) {
    if (fits_overlap(found.match)) gathered.push_back(std::move(found));
  }

  // The candidates in `text` and in all that it decodes to.
  std::vector<Candidate>& scan_layer(const Text& text, const Lineage& lineage) {
    while (layers.size() <= lineage.depth) layers.emplace_back();
    Layer& layer = layers[lineage.depth];
    const bool is_glued = lineage.depth == 0 && (text.medium == Medium::data || text.medium == Medium::program);
    if (!is_glued && survey != nullptr && survey->holds(text.bytes)) {
      survey->find(text.bytes, layer.signs);
    } else {
      engine.prefilter.find(text.bytes, layer.signs, is_glued ? Prefilter::Words::glued : Prefilter::Words::apart);
    }
    drop_digests(text.bytes, layer.signs.runs);
    layer.found.clear();
    judge.start(text, layer.found);
    confirm(layer.signs, {text.bytes, lineage.syntax_path, text.fields, text.medium},
            is_glued ? std::optional(lineage.stored) : std::nullopt);
    apply_requirements(text.bytes, layer.found);
    if (lineage.depth == engine.options.max_decode_depth) return layer.found;

    for (size_t number = 0; number < layer.decoders.size(); ++number) {
      if (number == Layer::kFirstEscapeDecoder && !layer.signs.escapes.empty()) keep_hits_on_names(layer.signs.hits);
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
      for (Candidate& found : scan_layer({.bytes = *part, .path = text.path, .medium = text.medium}, inner)) {
        found.in_fragment = found.in_fragment || decoder.is_fragment();
        if (decoder.restore(found.match) && fits_overlap(found.match)) layer.found.push_back(std::move(found));
      }
    }
  }

  // `glued` is set where strings stand back to back, to what confirm_glued() takes as stored.
  void confirm(const Candidates& signs, const Text& for_detector, std::optional<std::string_view> glued) {
    const bool trusts_names = for_detector.medium != Medium::program;
    detector_hits.clear();
    AssignmentSearch assignments(judge);
    for (const Hit& hit : signs.hits) {
      if (hit.literal >= engine.detector_literals) {
        confirm(hit, trusts_names ? &assignments : nullptr, glued);
      } else if (trusts_names || engine.index.literals()[hit.literal].text.find("://") != std::string_view::npos) {
        detector_hits.push_back(hit);
      }
    }
    confirm_runs(judge, signs.runs);
    nearby.finish(judge);
    if (engine.detector_literals == 0) return;
    passwords.clear();
    engine.detector.find(for_detector, detector_hits, passwords);
    for (Match& match : passwords) {
      if (trusts_names || is_in_url(judge.text(), match)) judge.submit(std::move(match));
    }
  }

  void confirm(const Hit& hit, AssignmentSearch* assignments, std::optional<std::string_view> glued) {
    const Span keyword{hit.offset, hit.offset + engine.index.literals()[hit.literal].text.size()};
    for (const RuleNumber rule : engine.index.rules_of(hit.literal)) {
      switch (engine.index.rules()[rule].anchor) {
        case Anchor::prefix:
          if (glued) {
            confirm_glued(judge, rule, hit.offset, *glued);
          } else {
            confirm_prefix(judge, rule, hit.offset);
          }
          break;
        case Anchor::inside:
          confirm_inside(judge, rule, hit.offset);
          break;
        case Anchor::context:
          if (assignments != nullptr) assignments->confirm(rule, keyword);
          break;
        default:
          nearby.add_keyword(rule, hit.offset);
      }
    }
  }

  const Engine::State& engine;
  const Survey* survey = nullptr;
  Judge judge;
  NearbySearch nearby;
  std::deque<Layer> layers;
  StringPicker strings;
  std::unique_ptr<Decoder> quoted_printable = make_quoted_printable_decoder();
  std::unique_ptr<Decoder> folded_lines = make_folded_lines_decoder();
  std::unique_ptr<Decoder> rich_text = make_rich_text_decoder();
  std::string cleaned;
  std::vector<Field> fields;
  std::vector<Candidate> gathered;
  std::vector<Hit> detector_hits;
  std::vector<Match> passwords;
  std::vector<Candidate> named;
  std::vector<Match> matches;
};

Scanner::Scanner(const Engine& engine) : state_(std::make_unique<State>(*engine.state_)) {}
Scanner::~Scanner() = default;

std::span<Match> Scanner::scan(const Text& text) {
  resolve_overlaps(state_->scan_stored(text), state_->matches);
  return state_->matches;
}

void Scanner::lean_on(const Survey* survey) { state_->survey = survey; }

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
