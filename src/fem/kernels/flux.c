/* The flux-form loop, in portable C and for two instruction sets. None fuses its products with its
   sums, so the three give the same bits. */
#include "fem/kernels/graph.h"

/* The fluxes take turns on this many rows, whose columns and outflow then stay in the cache. */
#define RUN (256 * SHALE_SLICE)

static void AddPortable(const ShaleGraph *graph, PetscInt first, PetscInt last, ShaleFlux flux,
                        double *outflow)
{
  for (PetscInt i = first; i < last; i++) {
    double sum = 0;

    for (size_t entry = ShaleGraphFirst(graph, i); entry < ShaleGraphEnd(graph, i);
         entry += SHALE_SLICE)
      sum += flux.weights[entry] * (flux.values[i] - flux.values[graph->columns[entry]]);
    outflow[i] += sum;
  }
}

#ifdef SHALE_X86
#include <immintrin.h>

static inline void PrefetchEntries(const ShaleGraph *graph, ShaleFlux flux, size_t entry)
{
  const size_t ahead = PetscMin(entry + 512, graph->size - 1);

  __builtin_prefetch(&flux.weights[ahead]);
  __builtin_prefetch(&graph->columns[ahead]);
}

/* Further ahead, since a row's neighbours come before its own turn. */
static inline void PrefetchRows(const ShaleGraph *graph, ShaleFlux flux, PetscInt row,
                                const double *outflow)
{
  const PetscInt ahead = row + PetscMin(1024, graph->rows - 1 - row);

  __builtin_prefetch(&flux.values[ahead]);
  __builtin_prefetch(&outflow[ahead]);
}

__attribute__((target("avx2"))) static void AddAvx2(const ShaleGraph *graph, PetscInt first,
                                                    PetscInt last, ShaleFlux flux,
                                                    double *restrict outflow)
{
  const double *values = flux.values;

  for (PetscInt i = first; i < last; i += SHALE_SLICE) {
    const __m256d own[2] = {_mm256_loadu_pd(&values[i]), _mm256_loadu_pd(&values[i + 4])};
    const size_t end = ShaleGraphEnd(graph, i);
    __m256d sum[2] = {{0}};

    PrefetchRows(graph, flux, i, outflow);
    for (size_t entry = ShaleGraphFirst(graph, i); entry < end; entry += SHALE_SLICE) {
      PrefetchEntries(graph, flux, entry);
      for (int half = 0; half < 2; half++) {
        const int32_t *j = &graph->columns[entry + 4 * half];
        const __m256d other = {values[j[0]], values[j[1]], values[j[2]], values[j[3]]};

        sum[half] += _mm256_loadu_pd(&flux.weights[entry + 4 * half]) * (own[half] - other);
      }
    }
    for (int half = 0; half < 2; half++)
      _mm256_storeu_pd(&outflow[i + 4 * half], _mm256_loadu_pd(&outflow[i + 4 * half]) + sum[half]);
  }
}

__attribute__((target("avx512f"))) static void AddAvx512(const ShaleGraph *graph, PetscInt first,
                                                         PetscInt last, ShaleFlux flux,
                                                         double *restrict outflow)
{
  for (PetscInt i = first; i < last; i += SHALE_SLICE) {
    const __m512d own = _mm512_loadu_pd(&flux.values[i]);
    const size_t end = ShaleGraphEnd(graph, i);
    __m512d sum = _mm512_setzero_pd();

    PrefetchRows(graph, flux, i, outflow);
    for (size_t entry = ShaleGraphFirst(graph, i); entry < end; entry += SHALE_SLICE) {
      const __m256i columns = _mm256_loadu_si256((const __m256i *)&graph->columns[entry]);
      const __m512d other = _mm512_i32gather_pd(columns, flux.values, sizeof(double));

      PrefetchEntries(graph, flux, entry);
      sum += _mm512_loadu_pd(&flux.weights[entry]) * (own - other);
    }
    _mm512_storeu_pd(&outflow[i], _mm512_loadu_pd(&outflow[i]) + sum);
  }
}
#endif

static void AddRun(const ShaleGraph *graph, PetscInt first, ShaleFlux flux, double *outflow)
{
  const PetscInt last = first + PetscMin(RUN, graph->rows - first);

#ifdef SHALE_X86
  const PetscInt whole = graph->simd == SHALE_SIMD_PORTABLE ? first : last - last % SHALE_SLICE;

  if (graph->simd == SHALE_SIMD_AVX512) AddAvx512(graph, first, whole, flux, outflow);
  if (graph->simd == SHALE_SIMD_AVX2) AddAvx2(graph, first, whole, flux, outflow);
  first = whole;
#endif
  AddPortable(graph, first, last, flux, outflow);
}

void ShaleGraphAddFluxes(const ShaleGraph *graph, int count, const ShaleFlux fluxes[],
                         double *outflow)
{
  for (PetscInt first = 0; first < graph->rows; first += RUN)
    for (int f = 0; f < count; f++) AddRun(graph, first, fluxes[f], outflow);
}
