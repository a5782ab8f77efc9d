#include "twogrid/cycle/kernels.h"

/* The sweeps go backwards through slices but forwards within one, which processors cannot foresee.
   They fetch this many entries of a slice ahead. */
enum { AHEAD = 48 };
enum { LINE = 64 }; /* bytes of the cache */

/* The address may lie outside the array, so it is formed as an integer. */
static inline void Prefetch(const void *base, ptrdiff_t bytes)
{
  __builtin_prefetch(
      (const void *)((uintptr_t)base + bytes)); /* NOLINT(performance-no-int-to-ptr) */
}

#define TARGET
#define WIDTH 2
#define GRAINS(g) ((Vector){(g)[0], (g)[1]})
#define GATHER(x, i) ((Vector){(x)[(i)[0]], (x)[(i)[1]]})

#define NAME(f) f##PortableSingle
#define STORED float
#define WIDEN(stored) __builtin_convertvector(*(stored), Vector)
#include "twogrid/cycle/kernels_body.h"

#define NAME(f) f##PortableDouble
#define STORED double
#define WIDEN(stored) (*(stored))
#include "twogrid/cycle/kernels_body.h"

#undef TARGET
#undef WIDTH
#undef GRAINS
#undef GATHER

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2,fma")))
#define WIDTH 4
#define GRAINS(g) _mm256_cvtepi32_pd(_mm_cvtepu16_epi32(_mm_loadl_epi64((const void *)(g))))
#define GATHER(x, i) GATHER4(x, i)

/* Broadcasts and blends. The gather instructions take longer on AMD's processors, and on Intel's
   that have the microcode against Downfall. */
#define PAIR(x, i)                                                                                 \
  _mm256_blend_pd(_mm256_broadcast_sd((x) + (i)[0]), _mm256_broadcast_sd((x) + (i)[1]), 0xa)
#define GATHER4(x, i) _mm256_blend_pd(PAIR(x, i), PAIR(x, (i) + 2), 0xc)

#define NAME(f) f##Avx2Single
#define STORED float
#define WIDEN(stored) _mm256_cvtps_pd(*(stored))
#include "twogrid/cycle/kernels_body.h"

#define NAME(f) f##Avx2Double
#define STORED double
#define WIDEN(stored) (*(stored))
#include "twogrid/cycle/kernels_body.h"

#undef TARGET
#undef WIDTH
#undef GRAINS
#undef GATHER

#define TARGET __attribute__((target("avx512f,avx2,fma")))
#define WIDTH 8
#define GRAINS(g) _mm512_cvtepi32_pd(_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)(g))))
#define GATHER(x, i)                                                                               \
  _mm512_insertf64x4(_mm512_castpd256_pd512(GATHER4(x, i)), GATHER4(x, (i) + 4), 1)

#define NAME(f) f##Avx512Single
#define STORED float
#define WIDEN(stored) _mm512_cvtps_pd(*(stored))
#include "twogrid/cycle/kernels_body.h"

#define NAME(f) f##Avx512Double
#define STORED double
#define WIDEN(stored) (*(stored))
#include "twogrid/cycle/kernels_body.h"
#endif

PetscBool KernelsAvailable(Simd simd)
{
#ifdef __x86_64__
  if (simd == SIMD_AVX512) return (PetscBool)(__builtin_cpu_supports("avx512f") != 0);
  if (simd == SIMD_AVX2)
    return (PetscBool)(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"));
#endif
  return (PetscBool)(simd == SIMD_PORTABLE);
}

const Kernels *KernelsGet(Simd simd, PetscBool single)
{
#ifdef __x86_64__
  if (simd == SIMD_AVX512) return single ? &kernelsAvx512Single : &kernelsAvx512Double;
  if (simd == SIMD_AVX2) return single ? &kernelsAvx2Single : &kernelsAvx2Double;
#endif
  (void)simd;
  return single ? &kernelsPortableSingle : &kernelsPortableDouble;
}
