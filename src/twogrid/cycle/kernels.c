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
#define SUM(v) ((v)[0] + (v)[1])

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
#undef SUM

#ifdef __x86_64__
#include <immintrin.h>

#define TARGET __attribute__((target("avx2,fma")))
#define WIDTH 4
#define GRAINS(g) _mm256_cvtepi32_pd(_mm_cvtepu16_epi32(_mm_loadl_epi64((const void *)(g))))
#define GATHER(x, i) Gather4(x, i)
#define SUM(v) (((v)[0] + (v)[2]) + ((v)[1] + (v)[3]))

/* Broadcasts and blends. The gather instructions take longer on AMD's processors, and on Intel's
   that have the microcode against Downfall. */
TARGET static inline __m256d Gather4(const double x[], const uint16_t i[])
{
  uint32_t low, high; /* two indices in each load */

  memcpy(&low, i, sizeof low);
  memcpy(&high, i + 2, sizeof high);
#define PAIR(two)                                                                                  \
  _mm256_blend_pd(_mm256_broadcast_sd(x + ((two)&0xffff)), _mm256_broadcast_sd(x + ((two) >> 16)), \
                  0xa)
  return _mm256_blend_pd(PAIR(low), PAIR(high), 0xc);
#undef PAIR
}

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
#undef SUM

#define TARGET __attribute__((target("avx512f,avx2,fma")))
#define WIDTH 8
#define GRAINS(g) _mm512_cvtepi32_pd(_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)(g))))
#define GATHER(x, i)                                                                               \
  _mm512_insertf64x4(_mm512_castpd256_pd512(Gather4(x, i)), Gather4(x, (i) + 4), 1)
#define SUM(v) _mm512_reduce_add_pd(v)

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
