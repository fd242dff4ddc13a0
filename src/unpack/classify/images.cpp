// Disks and filesystems. Their first sectors are left for a boot loader, so most have their magic further in.
#include <bit>

#include "bytes.h"
#include "format.h"

namespace uscan::unpack {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view kMount = "mount it and scan the files";

bool has_boot_mark(std::string_view head) { return slice(head, 510, 2) == "\x55\xaa"; }

// The magic has only two bytes, so the block size, the state and the revision must fit too.
bool is_ext(std::string_view head) {
  return little_endian(head, 1048, 4) <= 6 && little_endian(head, 1082, 2) <= 7 && little_endian(head, 1100, 4) <= 1;
}

bool is_hfs(std::string_view head) { return std::has_single_bit(big_endian(head, 1064, 4)); }

bool has_partition(std::string_view head) {
  constexpr size_t kTableAt = 446, kEntrySize = 16;
  bool has_any = false;
  for (size_t at = kTableAt; at < kTableAt + 4 * kEntrySize; at += kEntrySize) {
    if ((byte_at(head, at) & 0x7f) != 0) return false;
    has_any |= byte_at(head, at + 4) != 0 && little_endian(head, at + 8, 4) > 0 && little_endian(head, at + 12, 4) > 0;
  }
  return has_any && head.size() >= kImageHeadSize;
}

struct ImageMagic {
  size_t at;
  std::string_view bytes;
  std::string_view name;
  bool (*confirm)(std::string_view head) = nullptr;
};

constexpr ImageMagic kImageMagics[] = {
    {32769, "BEA01", "UDF"},
    {1080, "\x53\xef", "ext", is_ext},
    {0, "XFSB", "XFS"},
    {65600, "_BHRfS_M", "Btrfs"},
    {1024, "\x10\x20\xf5\xf2", "F2FS"},
    {1024, "\xe2\xe1\xf5\xe0", "EROFS"},
    {1024, "H+\0\4"sv, "HFS+", is_hfs},
    {1024, "HX\0\5"sv, "HFS+", is_hfs},
    {32, "NXSB", "APFS"},
    {3, "NTFS    ", "NTFS", has_boot_mark},
    {3, "EXFAT   ", "exFAT", has_boot_mark},
    {54, "FAT1", "FAT", has_boot_mark},
    {82, "FAT32", "FAT", has_boot_mark},
    {0, "-rom1fs-", "romfs"},
    {0, "UBI#\1", "UBI"},
    {0, "\x31\x18\x10\x06", "UBIFS"},
    {0, "\x85\x19\x03\x20", "JFFS2"},
    {0, "\x85\x19\x01\xe0", "JFFS2"},
    {0, "\x3a\xff\x26\xed", "Android sparse"},
    {0, "QFI\xfb", "QEMU disk"},
    {0, "KDMV", "VMware disk"},
    {0, "conectix", "VHD"},
    {0, "vhdxfile", "VHDX"},
    {64, "\x7f\x10\xda\xbe", "VirtualBox disk"},
    {512, "EFI PART", "Partitioned disk"},
    {510, "\x55\xaa", "Partitioned disk", has_partition},
};

}  // namespace

std::optional<Signature> identify_image(std::string_view head) {
  // First, because one that can boot from a stick has a partition table too.
  if (slice(head, 32769).starts_with("CD001")) return Signature{Format::iso, "ISO 9660"};
  for (const ImageMagic& magic : kImageMagics) {
    if (!slice(head, magic.at).starts_with(magic.bytes) || (magic.confirm != nullptr && !magic.confirm(head))) continue;
    return Signature{Format::partly_clear, magic.name, kMount};
  }
  return std::nullopt;
}

}  // namespace uscan::unpack
