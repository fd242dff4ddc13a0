#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "uscan/base/result.h"
#include "uscan/detect/match.h"
#include "uscan/detect/survey.h"
#include "uscan/rules/rule.h"

namespace uscan::detect {

struct EngineOptions {
  unsigned max_decode_depth = 3;
};

// What one rule cost and gave.
struct RuleStats {
  std::string id;
  uint64_t hits = 0;
  uint64_t confirmations = 0;  // Hits that got as far as the regex.
  uint64_t matches = 0;
};

// The rules, made ready to run. Immutable, so threads share it.
class Engine {
 public:
  // `rules` must outlive the engine and its matches.
  static Result<Engine> create(const rules::RuleSet& rules, EngineOptions options);
  Engine(Engine&&) noexcept;
  ~Engine();

  const Prefilter& prefilter() const;

  struct State;

 private:
  friend class Scanner;
  explicit Engine(std::unique_ptr<State> state);
  std::unique_ptr<State> state_;
};

// One thread's use of an engine: its scratch, and its own regexes, compiled on first use.
class Scanner {
 public:
  explicit Scanner(const Engine& engine);
  ~Scanner();

  // Every match of any confidence, in order of `begin`, one per secret. Valid until the next call.
  std::span<Match> scan(const Text& text);

  // Until it is called with null, a text that `survey` holds is spared the prefilter. It must be of this engine's.
  void lean_on(const Survey* survey);

  // The rules that a file's name or its first bytes satisfy alone, as key stores do. Their spans are empty.
  std::span<Match> scan_name(std::string_view path, std::string_view head);

  // Rules with no hit are left out.
  std::vector<RuleStats> stats() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace uscan::detect
