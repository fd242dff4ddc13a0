#include "uscan/sources/bucket_page.h"

#include <expat.h>

#include <charconv>
#include <climits>
#include <functional>
#include <memory>
#include <utility>

#include "uscan/base/ascii.h"
#include "uscan/net/url.h"

namespace uscan::sources {
namespace {

constexpr size_t kDeepestElement = 16;
constexpr size_t kMostObjectsPerPage = 100'000;

// Gets each element as it ends: the names from the root to it, joined by '/', and its text.
using ElementVisitor = std::function<void(std::string_view path, const std::string& text)>;

class XmlReader {
 public:
  explicit XmlReader(ElementVisitor visit) : visit_(std::move(visit)) {}

  // Whether it is well-formed. A document type, which could declare entities, is not accepted.
  bool read(std::string_view xml) {
    if (!parser_ || xml.size() > INT_MAX) return false;
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_start, on_end);
    XML_SetCharacterDataHandler(parser_.get(), [](void* data, const char* text, int size) {
      static_cast<XmlReader*>(data)->text_.append(text, size);
    });
    XML_SetStartDoctypeDeclHandler(parser_.get(), [](void* data, const char*, const char*, const char*, int) {
      static_cast<XmlReader*>(data)->refuse();
    });
    return XML_Parse(parser_.get(), xml.data(), static_cast<int>(xml.size()), XML_TRUE) == XML_STATUS_OK;
  }

 private:
  static void on_start(void* data, const char* name, const char** /*attributes*/) {
    auto& self = *static_cast<XmlReader*>(data);
    self.path_.append("/").append(name);
    self.text_.clear();
    if (++self.depth_ > kDeepestElement) self.refuse();
  }

  static void on_end(void* data, const char* /*name*/) {
    auto& self = *static_cast<XmlReader*>(data);
    self.visit_(self.path_, self.text_);
    self.path_.resize(self.path_.rfind('/'));
    self.text_.clear();
    --self.depth_;
  }

  void refuse() { XML_StopParser(parser_.get(), XML_FALSE); }

  ElementVisitor visit_;
  std::string path_;
  std::string text_;
  size_t depth_ = 0;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_{XML_ParserCreate(nullptr), XML_ParserFree};
};

bool remove_either_prefix(std::string_view& path, std::string_view one, std::string_view other) {
  const std::string_view prefix = path.starts_with(one) ? one : other;
  if (!path.starts_with(prefix)) return false;
  path.remove_prefix(prefix.size());
  return true;
}

std::optional<uint64_t> parse_size(std::string_view text) {
  uint64_t size = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), size);
  if (error != std::errc() || end != text.data() + text.size()) return std::nullopt;
  return size;
}

// As in a form: a space is '+', and a plus is escaped.
std::string decode_key(std::string key) {
  std::ranges::replace(key, '+', ' ');
  return net::percent_decode(key);
}

// What is known of a page so far. How its keys are encoded may be said after them.
struct PageParts {
  std::vector<BucketObject> objects;
  BucketObject current;
  bool is_flawed = false;
  std::string truncated;
  std::string encoding;
  std::string token;
  std::string key_marker;
  std::string version_marker;

  void take(std::string_view path, const std::string& text) {
    if (!remove_either_prefix(path, "/ListBucketResult/", "/ListVersionsResult/")) return;
    if (path == "IsTruncated") truncated = lowered(trim(text));
    if (path == "EncodingType") encoding = trim(text);
    if (path == "NextContinuationToken") token = text;
    if (path == "NextKeyMarker") key_marker = text;
    if (path == "NextVersionIdMarker") version_marker = text;
    if (path == "Contents" || path == "Version") end_object();
    if (!remove_either_prefix(path, "Contents/", "Version/")) return;
    if (path == "Key") current.key = text;
    if (path == "VersionId") current.version = text;
    if (path == "ETag") current.etag = text;
    if (path == "Size") current.size = parse_size(trim(text));
  }

  void end_object() {
    is_flawed = is_flawed || current.key.empty() || objects.size() == kMostObjectsPerPage;
    if (!is_flawed) objects.push_back(std::exchange(current, {}));
  }
};

}  // namespace

std::optional<BucketPage> parse_bucket_page(std::string_view xml) {
  PageParts parts;
  if (!XmlReader(std::bind_front(&PageParts::take, &parts)).read(xml) || parts.is_flawed) return std::nullopt;
  if (parts.truncated != "true" && parts.truncated != "false") return std::nullopt;
  if (parts.encoding == "url") {
    for (BucketObject& object : parts.objects) object.key = decode_key(object.key);
    parts.key_marker = decode_key(parts.key_marker);
  }
  BucketPage page{std::move(parts.objects), parts.truncated == "true"};
  const auto add = [&](std::string_view name, const std::string& value) {
    if (!value.empty()) page.next_query.append("&").append(name).append("=").append(net::percent_encode(value));
  };
  add("continuation-token", parts.token);
  add("key-marker", parts.key_marker);
  add("version-id-marker", parts.version_marker);
  return page;
}

BucketError parse_bucket_error(std::string_view xml) {
  BucketError error;
  XmlReader([&](std::string_view path, const std::string& text) {
    if (path == "/Error/Code") error.code = text;
    if (path == "/Error/Message") error.message = text;
    if (path == "/Error/Region") error.region = text;
  }).read(xml);
  return error;
}

}  // namespace uscan::sources
