#pragma once

#include <functional>

#include "archives/codec.h"
#include "format.h"
#include "layer.h"

// Each reader takes a layer's bytes and hands the members, stray bytes and failures back to it.
namespace uscan::unpack {

// The decoder of a format that read_compressed() takes.
std::optional<Method> method_of(Format format);
void read_compressed(Layer& layer, const Signature& signature);
// Only the streams at the front of the input, which it leaves just after them.
void read_joined_streams(Layer& layer, const Signature& signature);

void read_tar(Layer& layer, const Signature& signature);
void read_rpm(Layer& layer);
void read_iso(Layer& layer);
// The container of .doc, .xls, .ppt, .msg and .msi files.
void read_compound(Layer& layer);
// Leaves the input just after what was read, unless the format needs seeking.
void read_with_library(Layer& layer, const Signature& signature);

// The same for an ISO image. `note` hears of each range of it that was read as a member.
void read_iso_members(Layer& layer, const std::function<void(uint64_t begin, uint64_t end)>& note);

// As the 7z archive that starts with `head` gives it.
uint64_t stated_size_of_seven_zip(std::string_view head);

// Admits the layer itself, since only a zip's members tell an archive from a document.
void read_zip(Layer& layer);

// Whether a seekable source ends with a zip's directory. Looking past a comment costs a larger read.
bool ends_like_zip(ByteSource& whole, bool past_comment);

}  // namespace uscan::unpack
