#pragma once

#include <optional>
#include <string_view>

#include "uscan/unpack/unpack.h"

// The classifier. Every way in asks it, so the same bytes are the same thing as a file, a member, a blob or a pipe.
namespace uscan::unpack {

enum class Format : uint8_t {
  // Compression of one stream.
  gzip,
  zlib,
  bzip2,
  xz,
  lzma,
  lzip,
  zstd,
  lz4,
  brotli,
  lz4_legacy,
  compress,
  // Archives with members.
  tar,
  zip,
  seven_zip,
  rar,
  cab,
  iso,
  cpio,
  ar,
  rpm,
  // Containers that cannot be opened.
  unsupported,
  partly_clear,  // Some of what it holds lies in the clear, so its bytes are scanned all the same.
  encrypted,
  // Documents. Office Open XML files are found among the zips.
  pdf,
  sqlite,
  java_class,
  python_bytecode,
  binary_plist,
  compound,
};

constexpr bool is_compression(Format format) { return format < Format::tar; }
constexpr bool is_document(Format format) { return format >= Format::pdf; }

struct Signature {
  Format format;
  std::string_view name;    // For messages.
  std::string_view advice;  // What to do about one that cannot be opened.
};

// The container or document that `head` starts with.
std::optional<Signature> identify(std::string_view head);

// Disk images have their magic this far in.
inline constexpr size_t kImageHeadSize = size_t{66} << 10;
std::optional<Signature> identify_image(std::string_view head);

// The few formats that have no magic. `content` is what classify() made of `head`.
std::optional<Signature> identify_by_name(std::string_view name, std::string_view head, const Content& content);

// What kind of leaf `head` starts, whatever its format.
Content classify(std::string_view head);

// UTF-16 or UTF-32 text, with or without a BOM.
std::optional<Content> recognise_wide_text(std::string_view head);

inline constexpr size_t kTarBlockSize = 512;
bool is_tar_header(std::string_view block);

// The constants of an Erlang or Elixir module, which its .beam file keeps compressed.
bool is_erlang_literals(std::string_view head);

inline constexpr std::string_view kZipHeaderMagic = "PK\3\4";
inline constexpr size_t kZipHeaderSize = 30;
bool is_zip_header(std::string_view bytes);

// Whether a zip may start somewhere in `head`. Only the zip's directory can confirm it.
bool has_zip_header(std::string_view head);

// The size of what comes before the code in a .pyc file, or nothing if `head` is not one.
std::optional<size_t> python_header_size(std::string_view head);

}  // namespace uscan::unpack
