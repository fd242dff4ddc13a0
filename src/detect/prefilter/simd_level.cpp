#include "uscan/detect/prefilter.h"

namespace uscan::detect {

SimdLevel best_simd_level() {
#if defined(__x86_64__)
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("bmi2")) return SimdLevel::portable;
  if (!__builtin_cpu_supports("avx512bw")) return SimdLevel::avx2;
  return __builtin_cpu_supports("avx512vbmi") ? SimdLevel::avx512_vbmi : SimdLevel::avx512;
#elif defined(__aarch64__)
  return SimdLevel::neon;
#else
  return SimdLevel::portable;
#endif
}

std::string_view name_of(SimdLevel level) {
  switch (level) {
    case SimdLevel::portable:
      break;
    case SimdLevel::neon:
      return "neon";
    case SimdLevel::avx2:
      return "avx2";
    case SimdLevel::avx512:
    case SimdLevel::avx512_vbmi:
      return "avx512";
  }
  return "portable";
}

}  // namespace uscan::detect
