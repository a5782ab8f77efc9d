/* The flux-form loop, in portable C and for two instruction sets. None fuses its products with its
   sums, so the three give the same bits. */
#include "fem/graph.h"

static void AddPortable(const ShaleGraph *graph, PetscInt first, const double *weights,
                        const double *values, double *outflow)
{
  for (PetscInt i = first; i < graph->rows; i++) {
    double sum = 0;

    for (size_t entry = ShaleGraphFirst(graph, i); entry < ShaleGraphEnd(graph, i);
         entry += SHALE_SLICE)
      sum += weights[entry] * (values[i] - values[graph->columns[entry]]);
    outflow[i] += sum;
  }
}

#if defined(__x86_64__) && defined(__GNUC__)
#include <immintrin.h>

__attribute__((target("avx2"))) static void AddAvx2(const ShaleGraph *graph, PetscInt rows,
                                                    const double *weights, const double *values,
                                                    double *outflow)
{
  for (PetscInt i = 0; i < rows; i += 4) {
    const __m256d own = _mm256_loadu_pd(&values[i]);
    const size_t end = ShaleGraphEnd(graph, i);
    __m256d sum = _mm256_setzero_pd();

    for (size_t entry = ShaleGraphFirst(graph, i); entry < end; entry += SHALE_SLICE) {
      const int32_t *j = &graph->columns[entry];
      const __m256d other = _mm256_set_pd(values[j[3]], values[j[2]], values[j[1]], values[j[0]]);

      sum = _mm256_add_pd(
          sum, _mm256_mul_pd(_mm256_loadu_pd(&weights[entry]), _mm256_sub_pd(own, other)));
    }
    _mm256_storeu_pd(&outflow[i], _mm256_add_pd(_mm256_loadu_pd(&outflow[i]), sum));
  }
}

__attribute__((target("avx512f"))) static void AddAvx512(const ShaleGraph *graph, PetscInt rows,
                                                         const double *weights,
                                                         const double *values, double *outflow)
{
  for (PetscInt i = 0; i < rows; i += SHALE_SLICE) {
    const __m512d own = _mm512_loadu_pd(&values[i]);
    const size_t end = ShaleGraphEnd(graph, i);
    __m512d sum = _mm512_setzero_pd();

    for (size_t entry = ShaleGraphFirst(graph, i); entry < end; entry += SHALE_SLICE) {
      const __m256i columns = _mm256_loadu_si256((const __m256i *)&graph->columns[entry]);
      const __m512d other = _mm512_i32gather_pd(columns, values, sizeof *values);

      sum = _mm512_add_pd(
          sum, _mm512_mul_pd(_mm512_loadu_pd(&weights[entry]), _mm512_sub_pd(own, other)));
    }
    _mm512_storeu_pd(&outflow[i], _mm512_add_pd(_mm512_loadu_pd(&outflow[i]), sum));
  }
}

ShaleSimd ShaleSimdDetect(void)
{
  if (__builtin_cpu_supports("avx512f")) return SHALE_SIMD_AVX512;
  return __builtin_cpu_supports("avx2") ? SHALE_SIMD_AVX2 : SHALE_SIMD_PORTABLE;
}

void ShaleGraphAddFlux(const ShaleGraph *graph, const double *weights, const double *values,
                       double *outflow)
{
  const PetscInt whole =
      graph->simd == SHALE_SIMD_PORTABLE ? 0 : graph->rows / SHALE_SLICE * SHALE_SLICE;

  if (graph->simd == SHALE_SIMD_AVX512) AddAvx512(graph, whole, weights, values, outflow);
  if (graph->simd == SHALE_SIMD_AVX2) AddAvx2(graph, whole, weights, values, outflow);
  AddPortable(graph, whole, weights, values, outflow);
}
#else
ShaleSimd ShaleSimdDetect(void)
{
  return SHALE_SIMD_PORTABLE;
}

void ShaleGraphAddFlux(const ShaleGraph *graph, const double *weights, const double *values,
                       double *outflow)
{
  AddPortable(graph, 0, weights, values, outflow);
}
#endif
