/* The vector instructions of this processor. */
#pragma once

#if defined(__x86_64__) && defined(__GNUC__)
#define SHALE_X86
#endif

typedef enum { SHALE_SIMD_PORTABLE, SHALE_SIMD_AVX2, SHALE_SIMD_AVX512 } ShaleSimd;

static inline ShaleSimd ShaleSimdDetect(void)
{
#ifdef SHALE_X86
  if (__builtin_cpu_supports("avx512f")) return SHALE_SIMD_AVX512;
  if (__builtin_cpu_supports("avx2")) return SHALE_SIMD_AVX2;
#endif
  return SHALE_SIMD_PORTABLE;
}
