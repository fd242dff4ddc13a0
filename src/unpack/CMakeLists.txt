uscan_room(unpack model records)
target_include_directories(uscan_unpack PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})

# libarchive puts no limit on a 7z dictionary and does not tell its size, so archives/library.cpp listens in on the call
# that sets it up. Wrapping a call needs the static library, in sanitizer builds too.
find_library(USCAN_LIBARCHIVE libarchive.a REQUIRED)
target_link_libraries(uscan_unpack PUBLIC ${USCAN_LIBARCHIVE})
uscan_link(uscan_unpack z deflate bz2 lzma zstd lz4 brotlidec brotlicommon expat crypto)
target_link_options(uscan_unpack INTERFACE LINKER:--wrap=lzma_raw_decoder)
