#include "twogrid/cycle/kernels.h"

/* The sweeps go backwards through slices but forwards within one, which processors cannot foresee.
   They fetch this many entries of a slice ahead. */
enum { AHEAD = 48 };

/* The address may lie outside the array, so it is formed as an integer. */
static inline void Prefetch(const void *base, ptrdiff_t bytes)
{
  __builtin_prefetch(
      (const void *)((uintptr_t)base + bytes)); /* NOLINT(performance-no-int-to-ptr) */
}

typedef float Floats4 __attribute__((vector_size(16)));
typedef double Doubles2 __attribute__((vector_size(16)));

#define NAME(f) f##PortableSingle
#define TARGET
#define REAL float
#define WIDTH 4
#define GATHER(x, i)                                                                               \
  (Floats4)                                                                                        \
  {                                                                                                \
    (x)[(i)[0]], (x)[(i)[1]], (x)[(i)[2]], (x)[(i)[3]]                                             \
  }
#define SUM(v) (((v)[0] + (v)[2]) + ((v)[1] + (v)[3]))
#include "twogrid/cycle/kernels_body.h"

#define NAME(f) f##PortableDouble
#define TARGET
#define REAL double
#define WIDTH 2
#define GATHER(x, i)                                                                               \
  (Doubles2)                                                                                       \
  {                                                                                                \
    (x)[(i)[0]], (x)[(i)[1]]                                                                       \
  }
#define SUM(v) ((v)[0] + (v)[1])
#include "twogrid/cycle/kernels_body.h"

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
#define AVX512 __attribute__((target("avx512f,avx2,fma")))

/* Broadcasts and blends. The gather instructions take twice as long on AMD's processors, and on
   Intel's that have the microcode against Downfall. */
AVX2 static inline __m256 Gather8(const float x[], const uint16_t i[])
{
#define PAIR(k)                                                                                    \
  _mm256_blend_ps(_mm256_broadcast_ss(x + i[k]), _mm256_broadcast_ss(x + i[(k) + 1]), 0xaa)
  return _mm256_blend_ps(_mm256_blend_ps(PAIR(0), PAIR(2), 0xcc),
                         _mm256_blend_ps(PAIR(4), PAIR(6), 0xcc), 0xf0);
#undef PAIR
}

AVX2 static inline __m256d Gather4(const double x[], const uint16_t i[])
{
#define PAIR(k)                                                                                    \
  _mm256_blend_pd(_mm256_broadcast_sd(x + i[k]), _mm256_broadcast_sd(x + i[(k) + 1]), 0xa)
  return _mm256_blend_pd(PAIR(0), PAIR(2), 0xc);
#undef PAIR
}

AVX512 static inline __m512d Join(__m256d low, __m256d high)
{
  return _mm512_insertf64x4(_mm512_castpd256_pd512(low), high, 1);
}

AVX2 static inline float Sum8(__m256 v)
{
  const __m128 half = _mm256_castps256_ps128(v) + _mm256_extractf128_ps(v, 1);
  const __m128 quarter = half + _mm_movehl_ps(half, half);

  return quarter[0] + quarter[1];
}

#define NAME(f) f##Avx2Single
#define TARGET AVX2
#define REAL float
#define WIDTH 8
#define GATHER(x, i) Gather8(x, i)
#define SUM(v) Sum8(v)
#include "twogrid/cycle/kernels_body.h"

#define NAME(f) f##Avx2Double
#define TARGET AVX2
#define REAL double
#define WIDTH 4
#define GATHER(x, i) Gather4(x, i)
#define SUM(v) (((v)[0] + (v)[2]) + ((v)[1] + (v)[3]))
#include "twogrid/cycle/kernels_body.h"

#define NAME(f) f##Avx512Single
#define TARGET AVX512
#define REAL float
#define WIDTH 16
#define GATHER(x, i) (__m512) Join((__m256d)Gather8(x, i), (__m256d)Gather8(x, (i) + 8))
#define SUM(v) _mm512_reduce_add_ps(v)
#include "twogrid/cycle/kernels_body.h"

#define NAME(f) f##Avx512Double
#define TARGET AVX512
#define REAL double
#define WIDTH 8
#define GATHER(x, i) Join(Gather4(x, i), Gather4(x, (i) + 4))
#define SUM(v) _mm512_reduce_add_pd(v)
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

unsigned KernelsEnter(void)
{
#ifdef __x86_64__
  const unsigned mode = _mm_getcsr();

  _mm_setcsr(mode | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
  return mode;
#else
  return 0;
#endif
}

void KernelsLeave(unsigned mode)
{
#ifdef __x86_64__
  _mm_setcsr(mode);
#endif
  (void)mode;
}
