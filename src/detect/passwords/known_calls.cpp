#include "arguments.h"
#include "ending_index.h"
#include "finders.h"
#include "lexer.h"

// Calls that take a secret whatever their name promises.
namespace uscan::detect::passwords {
namespace {

std::optional<Callee> callee_at(const Haystack& text, Span name) {
  static const EndingIndex<Callee> index(kCallees, &Callee::name);
  if (const Callee* callee = index.find(text[name])) return *callee;
  if (!ends_with(text[name], "connect")) return std::nullopt;
  const bool is_database = contains_any(text.before(name.end, 20), kDatabaseWords);
  if (is_database) return Callee{"connect", 2};
  return std::nullopt;
}

// get("#password").type("..."), password.equals("..."). `dot` stands before the method.
bool find_in_method(Search& search, Span name, size_t dot) {
  const Haystack& text = search.text;
  const size_t open = text.skip(dot + 1, kWordChars);
  if (text[dot] != '.' || text[open] != '(' || !kFillingMethods.has(text[Span{dot + 1, open}])) return false;
  if (!contains_any(text[name], {"password", "passwd", "pwd"})) return false;
  search.offer({name, read_arguments(text, open).literals[0], Promise::password, Footing::loose});
  return true;
}

// Whatever the library, a call that logs in takes the password after the user, and as its last string.
bool find_after_user(Search& search, Span name, const Arguments& arguments) {
  static constexpr ByteSet kUserChars = ByteSet::alnum_and("_-.@=,\\");
  const Haystack& text = search.text;
  if (!ends_with_any(text[name], kLoginCallEndings)) return false;
  size_t last = arguments.count;
  while (last > 0 && arguments.literals[last - 1].size() == 0) --last;
  if (last < 3) return false;
  const std::string_view user = text[arguments.literals[last - 2]];
  const Span value = arguments.literals[last - 1];
  // Signals are connected too, to handlers with names like on_button1_clicked.
  if (user.empty() || !consists_of(user, kUserChars) || starts_with(text[value], "on")) return false;
  search.offer({name, value, Promise::password, Footing::loose, Kind::generic_password_literal});
  return true;
}

}  // namespace

bool find_in_known_call(Search& search, Span name) {
  static constexpr ByteSet kClosers("\"')]");
  const Haystack& text = search.text;
  if (text.has_before(name.begin, "\".equals(") && meaning_of(text[name]).is_password()) {
    const size_t end = name.begin - 9;
    search.offer({{end, end}, {text.until_back(end, kQuotes), end}, Promise::password, Footing::loose});
  }
  if (kClosers.has(text[name.end])) return find_in_method(search, name, text.skip(name.end, kClosers, 5));
  const size_t open = text.has(name.end, "=(") ? name.end + 1 : text.has(name.end, " = (") ? name.end + 3 : name.end;
  if (text[open] != '(') return false;
  if (find_in_method(search, name, name.end - method_of(text[name]).size() - 1)) return true;
  const auto callee = callee_at(text, name);
  if (!callee && !ends_with_any(text[name], kLoginCallEndings) && !ends_with(text[name], "btoa")) return false;
  const Arguments arguments = read_arguments(text, open);
  if (arguments.count == 1 && ends_with_any(text[name], {"btoa", "connect"})) {
    return find_joined_login(search, name, arguments.literals[0]);
  }
  if (!callee || arguments.count > callee->most_arguments) return find_after_user(search, name, arguments);
  // Redis takes a password with no user.
  const size_t position = arguments.count == 1 && ends_with(text[name], "auth") ? 0 : callee->position;
  if (arguments.count <= position) return false;
  const Span user = position > 0 ? arguments.literals[position - 1] : Span{};
  const bool takes_login = callee->promise == Promise::password;
  if (takes_login && arguments.is_literal[position] && is_filler_password(text[arguments.literals[position]])) {
    search.offer({name, user, Meaning(Promise::token).with(Hint::stands_as_user)});
    return true;
  }
  // Many calls are named for logging in. A literal user shows that the next argument is its password.
  const Footing footing = takes_login && user.size() == 0 ? Footing::loose : Footing::plain;
  search.offer({name, arguments.literals[position], callee->promise, footing, callee->rule});
  return true;
}

}  // namespace uscan::detect::passwords
