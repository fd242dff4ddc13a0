#pragma once

#include <span>
#include <string_view>

#include "kinds.h"
#include "score.h"
#include "uscan/detect/prefilter.h"
#include "words.h"

// What the detector knows. The build makes these constants from the files in src/rules/detector, which explain them.
namespace uscan::detect::passwords {

class Search;

// Knows one family of syntax. `at` is where its trigger stands.
using Finder = void (*)(Search& search, size_t at);

struct Keyword {
  std::string_view word;
  Promise promise;
};

struct Callee {
  std::string_view name;
  size_t position;
  size_t most_arguments = 5;
  Promise promise = Promise::password;
  Kind rule = Kind::generic_password_literal;
};

struct Fallback {
  std::string_view sign;
  Footing footing = Footing::plain;
};

enum class Gap : uint8_t { blank, none, either };

struct ShortOption {
  std::string_view program;
  std::string_view option;
  Gap gap = Gap::blank;
};

struct LoginOption {
  std::string_view program;
  std::string_view options;  // With a blank between each two.
  std::string_view separator;
  Kind rule = Kind::command_line_password;
};

struct SettingLine {
  std::string_view phrase;
  size_t position;
  Footing footing = Footing::loose;
  std::string_view extension;
};

struct ExactName {
  std::string_view name;
  Finder finder;
};

enum class Layout : uint8_t { colon_fields, words, quoted_words, host_and_login, after_method, one_value };

struct KnownFile {
  std::string_view name;
  Layout layout;
  size_t position = 0;
  Promise promise = Promise::password;
  std::optional<Kind> rule;
};

struct KeyHost {
  std::string_view domain;
  std::string_view parameter;
};

struct Ciphertext {
  std::string_view start;
  size_t shortest;
};

struct RuleSign {
  Kind rule;
  std::string_view name_end;
  std::string_view file_end;
  std::string_view on_line;
  std::string_view nearby;
};

// The triggers of all rows: those of the pass over every text, and those of the second pass over scripts. A literal's
// finder has the same index.
extern const std::span<const Literal> kMainLiterals, kScriptLiterals;
extern const std::span<const Finder> kMainFinders, kScriptFinders;

// weights.toml
extern const Weights kWeights;

// names.toml
extern const std::span<const Keyword> kKeywords;
extern const std::span<const Keyword> kForeignKeywords;
extern const WordList kNeutralEndings, kDescribingEndings, kAmbiguousEndings, kSecretKeyKinds, kTokenKeyKinds,
    kHarmlessKeyKinds, kHarmlessTokenKinds, kOtherPasses, kLookAlikes, kPasswordOwners, kMessageWords, kPublicWords,
    kCipherWords, kDigestWords, kDigestKeyWords;
extern const Phrases kMarkerEndings, kRequestWords, kDigestHeadings, kSpeltOutEndings, kLoginEndings, kLoginListEndings,
    kLoginWords;

// values.toml
extern const std::span<const Ciphertext> kCiphertexts;
extern const WordList kSettingWords, kStockWords, kFactoryWords, kPlaceholderWords, kInstructionWords, kSentenceWords,
    kStyleWords, kStores, kDigestNames, kHashSchemes, kFileExtensions, kDomainEndings;
extern const Phrases kHashStarts, kPlaceholderParts, kSampleParts, kReferenceStarts, kReferenceMarks, kPublicStarts,
    kPatternParts, kOperatorParts, kMaskParts, kValueSchemes;

// files.toml
extern const std::span<const KnownFile> kKnownFiles;
extern const WordList kCodeExtensions, kSettingsExtensions, kConfigExtensions, kProseExtensions, kScriptExtensions,
    kCommandWords, kTemplateSuffixes, kTestWords, kSampleWords, kTranslationNames, kTranslationExtensions;
extern const Phrases kCompressionEndings, kLockEndings;

// calls.toml
extern const std::span<const Callee> kCallees;
extern const std::span<const Fallback> kFallbacks;
extern const WordList kWrapperWords, kDefaultingWords, kReadingVerbs, kPairVerbs, kFillingMethods;
extern const Phrases kLoginCallEndings, kDatabaseWords, kPasswordOptions, kValueMarks, kTextTypes;

// commands.toml
extern const std::span<const ShortOption> kShortOptions;
extern const std::span<const LoginOption> kLoginOptions;
extern const std::span<const SettingLine> kSettingLines;
extern const std::span<const ExactName> kExactNames;
extern const WordList kOtherPrograms, kDeclarers, kVerbLeaders;

// urls.toml
extern const std::span<const KeyHost> kKeyHosts;
extern const WordList kGitUsers, kFillerPasswords, kAuthorizationSchemes, kKeyHeaders;
extern const Phrases kSessionCookieParts, kPublishedUrlParts;

// syntax.toml
extern const WordList kNameFields, kValueFields, kLayoutTags;
extern const Phrases kEntryTags, kComparisons;

// rule-ids.toml
extern const std::span<const RuleSign> kRuleSigns;
extern const Phrases kRedisParts, kOdbcParts;

}  // namespace uscan::detect::passwords
