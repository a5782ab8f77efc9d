#include "kernels.h"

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
#include "kernels_body.h"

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
#include "kernels_body.h"

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,fma")))
#define AVX512 __attribute__((target("avx512f,avx2,fma")))
#define INDICES4(i) _mm_cvtepu16_epi32(_mm_loadl_epi64((const __m128i *)(i)))
#define INDICES8(i) _mm256_cvtepu16_epi32(_mm_loadu_si128((const __m128i *)(i)))
#define INDICES16(i) _mm512_cvtepu16_epi32(_mm256_loadu_si256((const __m256i *)(i)))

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
#define GATHER(x, i) _mm256_i32gather_ps(x, INDICES8(i), 4)
#define SUM(v) Sum8(v)
#include "kernels_body.h"

#define NAME(f) f##Avx2Double
#define TARGET AVX2
#define REAL double
#define WIDTH 4
#define GATHER(x, i) _mm256_i32gather_pd(x, INDICES4(i), 8)
#define SUM(v) (((v)[0] + (v)[2]) + ((v)[1] + (v)[3]))
#include "kernels_body.h"

#define NAME(f) f##Avx512Single
#define TARGET AVX512
#define REAL float
#define WIDTH 16
#define GATHER(x, i) _mm512_i32gather_ps(INDICES16(i), x, 4)
#define SUM(v) _mm512_reduce_add_ps(v)
#include "kernels_body.h"

#define NAME(f) f##Avx512Double
#define TARGET AVX512
#define REAL double
#define WIDTH 8
#define GATHER(x, i) _mm512_i32gather_pd(INDICES8(i), x, 8)
#define SUM(v) _mm512_reduce_add_pd(v)
#include "kernels_body.h"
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
