#include "bytes.h"

#include <zlib.h>

namespace uscan::unpack {

uint32_t crc32_of(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

}  // namespace uscan::unpack
