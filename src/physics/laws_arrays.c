/* A law at many pressures. The vector path gives the same bits as the portable one. It is bound by
   its loads from the table, so processors with AVX-512 take it too. */
#include "physics/laws.h"

#ifdef SHALE_X86
#include <immintrin.h>

/* ShaleLawsPiece at four pressures: returns the positions, and each coefficient in a vector. */
__attribute__((target("avx2"))) static inline __m256d Pieces(const ShaleLaws *laws, ShaleLaw law,
                                                             const double *pressures, __m256d c[4])
{
  const __m256d x = (_mm256_loadu_pd(pressures) - laws->first) * laws->per_pressure + 1;
  const __m256d above = _mm256_max_pd(x, _mm256_setzero_pd()); /* also for NaN */
  const __m128i piece =
      _mm256_cvttpd_epi32(_mm256_min_pd(above, _mm256_set1_pd(SHALE_LAW_INTERVALS + 1)));
  const double *p[4] = {laws->pieces[law][_mm_extract_epi32(piece, 0)],
                        laws->pieces[law][_mm_extract_epi32(piece, 1)],
                        laws->pieces[law][_mm_extract_epi32(piece, 2)],
                        laws->pieces[law][_mm_extract_epi32(piece, 3)]};

  for (int k = 0; k < 4; k += 2) {
    const __m256d even = _mm256_loadu2_m128d(p[2] + k, p[0] + k);
    const __m256d odd = _mm256_loadu2_m128d(p[3] + k, p[1] + k);

    c[k] = _mm256_unpacklo_pd(even, odd);
    c[k + 1] = _mm256_unpackhi_pd(even, odd);
  }
  return x - _mm256_cvtepi32_pd(piece);
}

/* Returns how many it has done. */
__attribute__((target("avx2"))) static size_t EvaluateAvx2(const ShaleLaws *laws, ShaleLaw law,
                                                           bool slope, size_t count,
                                                           const double *pressures,
                                                           double *restrict results)
{
  size_t i = 0;

  for (; i + 4 <= count; i += 4) {
    __m256d c[4];
    const __m256d x = Pieces(laws, law, &pressures[i], c);

    _mm256_storeu_pd(&results[i], slope
                                      ? (c[1] + x * (2 * c[2] + x * 3 * c[3])) * laws->per_pressure
                                      : c[0] + x * (c[1] + x * (c[2] + x * c[3])));
  }
  return i;
}
#endif

static void Evaluate(const ShaleLaws *laws, ShaleLaw law, bool slope, size_t count,
                     const double *pressures, double *restrict results)
{
  size_t i = 0;

#ifdef SHALE_X86
  if (laws->simd != SHALE_SIMD_PORTABLE)
    i = EvaluateAvx2(laws, law, slope, count, pressures, results);
#endif
  for (; i < count; i++)
    results[i] =
        slope ? ShaleLawsSlope(laws, law, pressures[i]) : ShaleLawsValue(laws, law, pressures[i]);
}

void ShaleLawsValues(const ShaleLaws *laws, ShaleLaw law, size_t count, const double *pressures,
                     double *values)
{
  Evaluate(laws, law, false, count, pressures, values);
}

void ShaleLawsSlopes(const ShaleLaws *laws, ShaleLaw law, size_t count, const double *pressures,
                     double *slopes)
{
  Evaluate(laws, law, true, count, pressures, slopes);
}
