/* Each cell in turn takes the colour that is least present among its neighbours and theirs. */
#include "twogrid/basis/colours.h"

/* How much more a neighbour's colour counts than that of a neighbour's neighbour. */
static const float adjacent = 1000;

typedef struct {
  const Graph *graph;
  const PetscInt *of;
  PetscInt *start, *row;      /* the local rows, by cell */
  float (*presence)[COLOURS]; /* each cell's couplings to each colour */
  float *coupling;            /* to the cell in hand, and else zero */
  PetscInt *neighbour;
  unsigned char *colour;
} Palette;

static inline unsigned char Take(float penalty[COLOURS], PetscInt cell)
{
  int best = 1 + (int)(cell % (COLOURS - 1));
  float least = penalty[best];

  for (int l = 1; l < COLOURS; l++) {
    best = penalty[l] < least ? l : best;
    least = PetscMin(least, penalty[l]);
  }
  penalty[best] += adjacent;
  return (unsigned char)best;
}

/* Other ranks' cells have no rows here, and get their colours beside the first that touches them.
 */
CLONED static void ColourCell(const Palette *p, PetscInt cell, PetscInt ground)
{
  const Graph *graph = p->graph;
  float penalty[COLOURS];
  PetscInt count = 0;

  p->coupling[cell] = p->coupling[ground] = 1;
  for (PetscInt m = p->start[cell]; m < p->start[cell + 1]; m++)
    for (PetscInt k = graph->start[p->row[m]]; k < graph->start[p->row[m] + 1]; k++) {
      const PetscInt other = p->neighbour[count] = p->of[graph->column[k]];
      count += !(p->coupling[other] > 0);
      p->coupling[other] += graph->weight[k];
    }
  for (int l = 0; l < COLOURS; l++) penalty[l] = adjacent * p->presence[cell][l];
  for (PetscInt k = 0; k < count; k++) {
    const PetscInt other = p->neighbour[k];
#pragma omp simd
    for (int l = 0; l < COLOURS; l++)
      penalty[l] +=
          p->coupling[other] * (p->presence[other][l] + (l == p->colour[other] ? adjacent : 0));
  }
  p->colour[cell] = Take(penalty, cell);
  for (PetscInt k = 0; k < count; k++) {
    const PetscInt other = p->neighbour[k];
    if (!p->colour[other] && p->start[other] == p->start[other + 1]) {
      p->colour[other] = Take(penalty, other);
      p->presence[cell][p->colour[other]] += p->coupling[other];
    }
    p->presence[other][p->colour[cell]] += p->coupling[other];
    p->coupling[other] = 0;
  }
  p->coupling[cell] = 0;
}

PetscErrorCode ColoursChoose(const Graph *graph, const PetscInt of[], PetscInt count,
                             PetscInt ground, unsigned char colour[])
{
  Palette p = {.graph = graph, .of = of, .colour = colour};

  PetscFunctionBegin;
  PetscCall(PetscArrayzero(colour, count));
  PetscCall(GroupByKey(graph->rows->count, of, count, &p.start, &p.row));
  PetscCall(PetscCalloc3(count, &p.presence, count, &p.coupling, count + 1, &p.neighbour));
  for (PetscInt c = 0; c < count; c++)
    if (c != ground && p.start[c] < p.start[c + 1]) ColourCell(&p, c, ground);
  PetscCall(PetscFree3(p.presence, p.coupling, p.neighbour));
  PetscCall(PetscFree(p.start));
  PetscCall(PetscFree(p.row));
  PetscFunctionReturn(PETSC_SUCCESS);
}
