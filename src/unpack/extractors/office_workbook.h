#pragma once

#include <memory>

#include "archives/zip_directory.h"
#include "extractors/office_strings.h"
#include "layer.h"

namespace uscan::unpack {

// Reads a workbook ahead of its members, which may come in any order, to learn which shared strings are under a
// credential's title. Null if it has no shared strings.
std::unique_ptr<SharedStrings> survey_workbook(Layer& layer, ByteSource& whole, const ZipDirectory& directory);

}  // namespace uscan::unpack
