/* Smoothed aggregation with truncation. chi_c, the partition of unity's function for cell c, starts
   as the cell's indicator; its value at a row is that row's share in the cell. Each step is damped
   Jacobi on the graph's Laplacian,
     chi_i <- (1 - omega) chi_i + omega sum_j w_ij chi_j / (D_i + s_i).
   In the end a row drops its small shares and scales the rest to sum to one. The sinks s_i count
   as couplings to one more cell, the ground, which has no column in P. So the functions fall
   towards a Dirichlet boundary.

   The cells are coloured, and a row holds one share of each colour, so that a step is a sum of
   vectors. Where two cells of a colour meet, the one that gives more takes both shares. */
#include "twogrid/basis/shares.h"
#include "twogrid/basis/colours.h"
#include "twogrid/matrix/numbering.h"

/* Shares below this are dropped in the end, which bounds the entries of P. */
static const float last_floor = 0.05F;

enum { GROUND = -1 };

/* A lane has the share, in parts of WHOLE, above a tag that tells the cells of its colour apart. A
   lane without a share is zero. */
enum { TAG_BITS = 20, TAGS = 1 << TAG_BITS, WHOLE = 4000 };
typedef struct {
  uint32_t lane[COLOURS];
} Lanes;

typedef struct {
  PetscInt count, cell[COLOURS];
  float weight[COLOURS];
} Shares;

/* A row's largest shares on their way to another rank, with global numbers. */
typedef struct {
  PetscInt cell[MOST_SHARES];
  int32_t parts[MOST_SHARES], count;
} Message;

typedef struct {
  const Graph *graph;
  Numbering cells; /* the ground is the first after this rank's own */
  Buffer places;   /* each cell's tag * COLOURS + colour */
  Buffer named;    /* the cell at each such place */
  PetscInt placed, tags[COLOURS];
  Lanes *last, *next;
  PetscSF halo; /* from the rows that other ranks read */
  PetscInt sent, *sent_row;
  Message *messages;
  MPI_Datatype type;
} Diffuser;

static inline void AddLanes(uint32_t sum[restrict], uint32_t best[restrict], float factor,
                            const Lanes *restrict lanes)
{
  const uint32_t scale = (uint32_t)(int32_t)(factor * TAGS), tag = TAGS - 1;

#pragma omp simd
  for (int l = 0; l < COLOURS; l++) {
    const uint32_t part = (lanes->lane[l] >> TAG_BITS) * scale;
    const uint32_t tagged = (part & ~tag) | (lanes->lane[l] & tag);
    const uint32_t before = best[l];
    sum[l] += part;
    best[l] = before > tagged ? before : tagged;
  }
}

CLONED static void Step(const Diffuser *d, float omega, PetscBool sinks)
{
  static const Lanes ground = {{(uint32_t)WHOLE << TAG_BITS}};
  const Graph graph = *d->graph;
  const Lanes *last = d->last;
  Lanes *next = d->next;

  for (PetscInt i = 0; i < graph.rows->count; i++) {
    if (!GraphHas(&graph, i)) {
      next[i] = graph.leader[i] == i ? last[i] : next[graph.leader[i]];
      continue;
    }
    const float sink = sinks ? graph.sink[i] : 0, factor = omega / (1 + sink);
    uint32_t sum[COLOURS] = {0}, best[COLOURS] = {0};

    AddLanes(sum, best, 1 - omega, &last[i]);
    if (sink > 0) AddLanes(sum, best, factor * sink, &ground);
    for (PetscInt k = graph.start[i]; k < graph.start[i + 1]; k++)
      AddLanes(sum, best, factor * graph.weight[k], &last[graph.column[k]]);
#pragma omp simd
    for (int l = 0; l < COLOURS; l++) {
      const uint32_t parts = (sum[l] + TAGS / 2) >> TAG_BITS;
      const uint32_t lane = parts << TAG_BITS | (best[l] & (TAGS - 1));
      next[i].lane[l] = lane & -(uint32_t)(parts > 0);
    }
  }
}

/* Keeps the largest shares above the floor, lowered by it so that they fall to zero smoothly.
   Returns their sum, in parts. */
static inline __attribute__((always_inline)) float Trim(const Diffuser *d, const Lanes *lanes,
                                                        float lowest, PetscInt most, Shares *kept)
{
  uint32_t largest = 0, above = 0;
  PetscInt count = 0;
  float sum = 0;

#pragma GCC unroll 1 /* unrolled, it is not vectorised */
  for (int l = 0; l < COLOURS; l++) largest = PetscMax(largest, lanes->lane[l]);
  const float least = PetscMin(lowest * WHOLE, (float)(largest >> TAG_BITS) / 2);
  const uint32_t bound = ((uint32_t)(1.2F * least) + 1) << TAG_BITS;
#pragma GCC unroll 1
  for (int l = 0; l < COLOURS; l++) above |= (uint32_t)(lanes->lane[l] >= bound) << l;
  for (; above; above &= above - 1, count++) {
    const uint32_t colour = (uint32_t)__builtin_ctz(above), lane = lanes->lane[colour];
    kept->cell[count] = ((const PetscInt *)d->named.data)[lane % TAGS * COLOURS + colour];
    sum += kept->weight[count] = (float)(lane >> TAG_BITS) - least;
  }
  while (count > most) {
    PetscInt smallest = 0;
    for (PetscInt k = 1; k < count; k++)
      if (kept->weight[k] < kept->weight[smallest]) smallest = k;
    sum -= kept->weight[smallest];
    kept->cell[smallest] = kept->cell[--count];
    kept->weight[smallest] = kept->weight[count];
  }
  kept->count = count;
  return sum;
}

/* Gives the next cell of the numbering its colour and a tag. */
static PetscErrorCode Place(Diffuser *d, int colour)
{
  const PetscInt place = d->tags[colour]++ * COLOURS + colour;

  PetscFunctionBegin;
  PetscCheck(d->tags[colour] <= TAGS, PETSC_COMM_SELF, PETSC_ERR_USER_INPUT,
             "too many rows on one rank; use more ranks");
  PetscCall(BufferReserve(&d->places, (size_t)(d->placed + 1) * sizeof place));
  PetscCall(BufferReserve(&d->named, (size_t)(place + 1) * sizeof place));
  ((PetscInt *)d->places.data)[d->placed] = place;
  ((PetscInt *)d->named.data)[place] = d->placed++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static inline void Put(const Diffuser *d, PetscInt cell, uint32_t parts, Lanes *lanes)
{
  const uint32_t place = (uint32_t)((const PetscInt *)d->places.data)[cell];
  uint32_t *lane = &lanes->lane[place % COLOURS];

  *lane = PetscMax(*lane, parts << TAG_BITS | place / COLOURS);
}

/* Brings the ghosts' shares up to date. Each rank has colours of its own. */
static PetscErrorCode Exchange(Diffuser *d)
{
  const Rows *rows = d->graph->rows;
  Message *received = d->messages + d->sent;

  PetscFunctionBegin;
  for (PetscInt k = 0; k < d->sent; k++) {
    Message *message = &d->messages[k];
    Shares own;

    Trim(d, &d->last[d->sent_row[k]], 0, MOST_SHARES, &own);
    for (message->count = 0; message->count < own.count; message->count++) {
      message->cell[message->count] = NumberingGlobal(&d->cells, own.cell[message->count]);
      message->parts[message->count] = (int32_t)own.weight[message->count];
    }
  }
  PetscCall(HaloSend(d->halo, d->type, d->messages, received));
  for (PetscInt g = 0; g < rows->ghosts; g++) {
    Lanes *lanes = &d->last[rows->count + g];
    Message *message = &received[g];
    const PetscInt known = d->placed;

    *lanes = (Lanes){0};
    PetscCall(NumberingAdd(&d->cells, message->count, message->cell));
    for (int m = 0; m < message->count; m++)
      if (message->cell[m] < known) Put(d, message->cell[m], message->parts[m], lanes);
    for (int m = 0; m < message->count; m++) {
      int colour = 1 + (int)(d->placed % (COLOURS - 1));
      if (message->cell[m] < known) continue;
      while (lanes->lane[colour]) colour = 1 + colour % (COLOURS - 1);
      PetscCall(Place(d, colour));
      Put(d, message->cell[m], message->parts[m], lanes);
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Lists the rows that other ranks read, and makes the star forest from that list. */
static PetscErrorCode Connect(Diffuser *d)
{
  const Rows *rows = d->graph->rows;
  const PetscInt *readers;
  PetscInt *place;

  PetscFunctionBegin;
  PetscCall(PetscSFComputeDegreeBegin(d->graph->halo, &readers));
  PetscCall(PetscSFComputeDegreeEnd(d->graph->halo, &readers));
  PetscCall(PetscMalloc1(rows->count, &d->sent_row));
  PetscCall(PetscMalloc1(rows->count, &place));
  for (PetscInt i = 0; i < rows->count; i++)
    if (readers[i]) d->sent_row[place[i] = d->sent++] = i;
  PetscCall(HaloRenumber(d->graph->halo, d->sent, place, &d->halo));
  PetscCall(PetscFree(place));
  PetscCall(PetscCalloc1(d->sent + rows->ghosts + 1, &d->messages));
  PetscCallMPI(MPI_Type_contiguous(sizeof(Message) / sizeof(int), MPI_INT, &d->type));
  PetscCallMPI(MPI_Type_commit(&d->type));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Start(const Graph *graph, const Cells *cells, PetscBool sinks, Diffuser *d)
{
  const PetscInt columns = graph->rows->count + graph->rows->ghosts;
  PetscInt ground = GROUND, *of;
  unsigned char *colour;

  PetscFunctionBegin;
  *d = (Diffuser){.graph = graph, .cells = NumberingStart(cells->first, cells->count)};
  PetscCall(Connect(d));
  PetscCall(NumberingAdd(&d->cells, 1, &ground));
  PetscCall(PetscMalloc1(columns + 1, &of));
  PetscCall(PetscArraycpy(of, cells->of, columns));
  PetscCall(NumberingAdd(&d->cells, columns, of));
  PetscCall(PetscMalloc1(d->cells.count, &colour));
  PetscCall(ColoursChoose(graph, of, d->cells.count, ground, colour));
  for (PetscInt c = 0; c < d->cells.count; c++)
    PetscCall(Place(d, colour[c] || c == ground ? colour[c] : 1 + (int)(c % (COLOURS - 1))));
  PetscCall(AllocateAligned(columns, sizeof(Lanes), &d->last));
  PetscCall(AllocateAligned(columns, sizeof(Lanes), &d->next));
  for (PetscInt j = 0; j < columns; j++)
    if (of[j] != ground || sinks) Put(d, of[j], WHOLE, &d->last[j]);
  PetscCall(PetscFree(colour));
  PetscCall(PetscFree(of));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Rounds each row's running sum to multiples of GRAIN, so that its shares sum to one exactly. Marks
   the cells that have a share anywhere as KEPT. A cell with an anchor gets a share at that row. */
enum { LOST = -1, KEPT = -2 };
CLONED static void List(const Diffuser *d, const Cells *cells, PetscInt most, PetscInt anchor[],
                        Sparse *shares)
{
  PetscInt used = 0;

  for (PetscInt i = 0; i < shares->rows; shares->start[++i] = used) {
    const PetscInt cell = cells->of[i] - cells->first;
    Shares own;
    double total = Trim(d, &d->last[i], last_floor, most, &own), sum = 0, given = 0;

    if (cell >= 0 && cell < cells->count && anchor[cell] == d->graph->leader[i]) {
      own.cell[own.count] = cell;
      total += own.weight[own.count++] = last_floor * (float)total;
    }
    const double scale = 1 / (GRAIN * total);
    for (int m = 0; m < own.count; m++) {
      sum += own.weight[m];
      const double whole = m + 1 < own.count ? (int)(sum * scale + 0.5) * GRAIN : 1;
      if (own.cell[m] < cells->count && anchor[own.cell[m]] == LOST) anchor[own.cell[m]] = KEPT;
      shares->column[used] = NumberingGlobal(&d->cells, own.cell[m]);
      shares->value[used] = whole - given;
      used += shares->column[used] != GROUND;
      given = whole;
    }
  }
}

/* Truncation may remove a small cell's function altogether, which would leave a zero column in P.
   Such a cell is anchored at its first row. */
static PetscErrorCode Finish(const Diffuser *d, const Cells *cells, PetscInt most, Sparse *shares)
{
  const PetscInt n = d->graph->rows->count;
  PetscInt *anchor, room, lost = 0;

  PetscFunctionBegin;
  PetscCall(PetscMalloc1(cells->count, &anchor));
  for (PetscInt c = 0; c < cells->count; c++) anchor[c] = LOST;
  PetscCall(PetscIntCast((PetscInt64)n * most + 2 * (PetscInt64)cells->count, &room));
  PetscCall(SparseCreate(n, room, shares));
  List(d, cells, most, anchor, shares);
  for (PetscInt i = 0; i < n; i++) {
    const PetscInt cell = cells->of[i] - cells->first;
    if (cell < 0 || cell >= cells->count || anchor[cell] != LOST) continue;
    anchor[cell] = d->graph->leader[i];
    lost++;
  }
  if (lost) List(d, cells, most, anchor, shares);
  PetscCall(PetscFree(anchor));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SharesDiffuse(const Graph *graph, const Cells *cells, Diffusion diffusion,
                             Sparse *shares)
{
  Diffuser d;

  PetscFunctionBegin;
  PetscCall(Start(graph, cells, diffusion.sinks, &d));
  for (PetscInt step = 1; step <= diffusion.steps; step++) {
    Lanes *old = d.last;

    if (step > 1) PetscCall(Exchange(&d));
    Step(&d, step == diffusion.steps ? 0.75F : 0.85F, diffusion.sinks);
    d.last = d.next;
    d.next = old;
  }
  free(d.next);
  PetscCall(Finish(&d, cells, diffusion.most, shares));
  free(d.last);
  PetscCall(PetscFree(d.sent_row));
  PetscCall(PetscFree(d.messages));
  PetscCall(PetscSFDestroy(&d.halo));
  PetscCall(BufferFree(&d.places));
  PetscCall(BufferFree(&d.named));
  PetscCall(NumberingDestroy(&d.cells));
  PetscCallMPI(MPI_Type_free(&d.type));
  PetscFunctionReturn(PETSC_SUCCESS);
}
