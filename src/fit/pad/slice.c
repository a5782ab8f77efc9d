#include "fit/pad/slice.h"
#include "fit/model/case.h"

enum { MOST_LINES = 128 }; /* between two wells, or across a strip */

typedef struct {
  int count;
  double at[MOST_LINES];
} Lines;

typedef struct {
  size_t count, capacity;
  PetscInt *items;
} List;

enum { ROCK, STIMULATED, FRACTURES, GROUPS };
static const char *const group_names[GROUPS] = {"rock", "stimulated", "cluster"};

typedef struct {
  const FitPad *pad;
  double fineness, width;
  Lines y;
  size_t value_count, value_capacity;
  PetscReal *coordinates;
  List cells, fractures, groups[FIT_MOST_PAD_WELLS + 2][GROUPS];
} Mesher;

/* The rock between two wells, of which an edge of the pad lacks one. */
typedef struct {
  int wells[2];   /* on the left and on the right, or -1 */
  double ends[2]; /* x */
  double tips[2]; /* of the two wells' fractures */
} Span;

static void Add(List *list, int count, const PetscInt items[])
{
  for (int i = 0; i < count; i++) {
    if (!ShaleReserve(&list->items, &list->capacity, list->count, sizeof *items)) abort();
    list->items[list->count++] = items[i];
  }
}

/* Adds lines up to end, in cells that grow by a ratio from the first one's size. They grow from the
   last line, or backwards from end. The largest cell takes what is left, so that a line appears
   without a jump in the results as the distance grows. */
static void Grade(const Mesher *mesher, double end, double first, double ratio, bool backwards,
                  Lines *lines)
{
  enum { MOST_CELLS = MOST_LINES / 4 - 1 };
  const double start = lines->at[lines->count - 1], length = end - start;
  double distances[MOST_CELLS], size = first / pow(mesher->fineness, 2), sum = size;
  int count = 0;

  while (sum < 0.999 * length && count < MOST_CELLS) {
    distances[count++] = sum;
    size *= pow(ratio, 1 / mesher->fineness);
    sum += size;
  }
  for (int k = 0; k < count; k++)
    lines->at[lines->count++] = backwards ? end - distances[count - 1 - k] : start + distances[k];
  lines->at[lines->count++] = end;
}

static void GradeBothWays(const Mesher *mesher, double end, double first, double ratio,
                          Lines *lines)
{
  Grade(mesher, (lines->at[lines->count - 1] + end) / 2, first, ratio, false, lines);
  Grade(mesher, end, first, ratio, true, lines);
}

/* Cells are thin where the drawdown enters new rock: at a fracture, and at the stimulated rock's
   edge. */
static void FindRows(Mesher *mesher)
{
  const double share = mesher->pad->wells[0].own.stimulated_share;
  const double edge = mesher->width * fmin(fmin(share, 1 - share), 0.499);

  mesher->y = (Lines){.count = 1};
  Grade(mesher, edge, 0.2, 2.5, false, &mesher->y);
  GradeBothWays(mesher, mesher->width - edge, 0.75, 2.5, &mesher->y);
  Grade(mesher, mesher->width, 0.2, 2.5, true, &mesher->y);
}

/* They are thin at a well, and beyond a tip. Between the two tips lies untouched rock, or rock that
   both wells' fractures cross. A long cell beyond a tip would then lend its well the neighbour's
   rock, which cancels only between wells that start together. */
static Lines FindColumns(const Mesher *mesher, const Span *span)
{
  const double low = fmin(span->tips[0], span->tips[1]), high = fmax(span->tips[0], span->tips[1]);
  const bool overlap = span->tips[0] > span->tips[1];
  const FitPadWell *wells = mesher->pad->wells;
  const bool uneven = overlap && wells[span->wells[1]].start != wells[span->wells[0]].start;
  Lines x = {.count = 1, .at = {span->ends[0]}};

  if (span->wells[0] >= 0)
    Grade(mesher, low - uneven * 0.2 * (low - span->ends[0]), 0.12 * (low - span->ends[0]), 2.6,
          false, &x);
  if (uneven) Grade(mesher, low, 2, 5, true, &x);
  if (overlap) GradeBothWays(mesher, high, (high - low) / 2, 1, &x);
  else if (span->wells[0] >= 0 && span->wells[1] >= 0) GradeBothWays(mesher, high, 2, 3.5, &x);
  else Grade(mesher, high, 2, 3.5, span->wells[0] < 0, &x);
  if (uneven) Grade(mesher, high + 0.2 * (span->ends[1] - high), 2, 5, false, &x);
  if (span->wells[1] >= 0)
    Grade(mesher, span->ends[1], 0.12 * (span->ends[1] - high), 2.6, true, &x);
  return x;
}

static Span SpanBefore(const FitPad *pad, int well, int stretch)
{
  Span span = {.wells = {well - 1, well < pad->count ? well : -1}};

  for (int k = 0; k < 2; k++) {
    const int own = span.wells[k], towards = 1 - 2 * k;

    span.ends[k] = own >= 0 ? pad->wells[own].offset
                            : pad->wells[span.wells[!k]].offset - towards * pad->margins[k];
    span.tips[k] = span.ends[k] + (own >= 0 ? towards * FitPadReach(pad, own, !k, stretch) : 0);
  }
  /* The two tips never share a line. */
  const double least = 1e-4 * (span.ends[1] - span.ends[0]);

  if (fabs(span.tips[1] - span.tips[0]) < least) span.tips[1] = span.tips[0] + least;
  return span;
}

static void AddColumn(Mesher *mesher, double x, int stretch)
{
  for (int j = 0; j < mesher->y.count; j++) {
    const double point[2] = {x, 2 * stretch * mesher->width + mesher->y.at[j]};

    for (int d = 0; d < 2; d++) {
      if (!ShaleReserve(&mesher->coordinates, &mesher->value_capacity, mesher->value_count,
                        sizeof *mesher->coordinates))
        abort();
      mesher->coordinates[mesher->value_count++] = point[d];
    }
  }
}

/* Fills the room between the last two columns, whose middle is x. Rock belongs to the well whose
   fracture is nearer. */
static void AddCells(Mesher *mesher, const Span *span, double x)
{
  const int rows = mesher->y.count;
  const PetscInt right = (PetscInt)mesher->value_count / 2 - rows, left = right - rows;
  const bool crossed[2] = {x<span->tips[0], x> span->tips[1]};

  for (int k = 0; k < 2; k++) {
    const int row = span->wells[k] % 2 ? rows - 1 : 0;

    if (!crossed[k]) continue;
    Add(&mesher->fractures, 2, (PetscInt[]){left + row, right + row});
    Add(&mesher->groups[span->wells[k]][FRACTURES], 2, (PetscInt[]){left + row, right + row});
  }
  for (int j = 0; j + 1 < rows; j++) {
    const double y = (mesher->y.at[j] + mesher->y.at[j + 1]) / 2 / mesher->width;
    const PetscInt first = (PetscInt)mesher->cells.count / 3, cells[2] = {first, first + 1};
    const double away[2] = {span->wells[0] % 2 ? 1 - y : y, span->wells[1] % 2 ? 1 - y : y};
    const int nearer =
        crossed[0] && crossed[1] ? away[1] < away[0] : x > (span->tips[0] + span->tips[1]) / 2;

    Add(&mesher->cells, 6,
        (PetscInt[]){left + j, right + j, right + j + 1, left + j, right + j + 1, left + j + 1});
    Add(&mesher->groups[span->wells[span->wells[nearer] < 0 ? !nearer : nearer]][ROCK], 2, cells);
    for (int k = 0; k < 2; k++)
      if (crossed[k] && away[k] < mesher->pad->wells[0].own.stimulated_share)
        Add(&mesher->groups[span->wells[k]][STIMULATED], 2, cells);
  }
}

static void AddStrip(Mesher *mesher, int stretch)
{
  const int first = mesher->pad->margins[0] == 0,
            last = mesher->pad->count - (mesher->pad->margins[1] == 0);

  for (int well = first; well <= last; well++) {
    const Span span = SpanBefore(mesher->pad, well, stretch);
    const Lines x = FindColumns(mesher, &span);

    if (well == first) AddColumn(mesher, x.at[0], stretch);
    for (int i = 1; i < x.count; i++) {
      AddColumn(mesher, x.at[i], stretch);
      AddCells(mesher, &span, (x.at[i - 1] + x.at[i]) / 2);
    }
  }
}

static PetscErrorCode HandOver(const Mesher *mesher, ShaleInput input)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleInputSetMesh(input, 2, (PetscInt)mesher->value_count / 2, mesher->coordinates,
                              (PetscInt)mesher->cells.count / 3, mesher->cells.items));
  PetscCall(ShaleInputAddFacetGroup(input, "fractures", (PetscInt)mesher->fractures.count / 2,
                                    mesher->fractures.items));
  for (int w = 0; w < mesher->pad->count; w++)
    for (int g = 0; g < GROUPS; g++) {
      const List *list = &mesher->groups[w][g];
      char name[32];

      PetscCall(PetscSNPrintf(name, sizeof name, "%s%d", group_names[g], w));
      PetscCall(g == FRACTURES
                    ? ShaleInputAddFacetGroup(input, name, (PetscInt)list->count / 2, list->items)
                    : ShaleInputAddCellGroup(input, name, (PetscInt)list->count, list->items));
    }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetMesh(const FitPad *pad, double fineness, ShaleInput input)
{
  Mesher mesher = {.pad = pad, .fineness = fineness, .width = FitSliceWidth(pad)};
  PetscErrorCode failure;

  FindRows(&mesher);
  for (int stretch = 0; stretch < FIT_STRETCHES; stretch++) AddStrip(&mesher, stretch);
  failure = HandOver(&mesher, input);
  free(mesher.coordinates);
  free(mesher.cells.items);
  free(mesher.fractures.items);
  for (int w = 0; w < pad->count; w++)
    for (int g = 0; g < GROUPS; g++) free(mesher.groups[w][g].items);
  return failure;
}

double FitSliceWidth(const FitPad *pad)
{
  double sum = 0;

  for (int w = 0; w < pad->count; w++) sum += FitPadHalfGap(&pad->wells[w].own);
  return sum / pad->count;
}

/* The mean well's length times its height. */
static double Section(const FitPad *pad)
{
  double sum = 0;

  for (int w = 0; w < pad->count; w++)
    sum += pad->wells[w].own.lateral_length * FitPadHeight(&pad->wells[w].own);
  return sum / pad->count;
}

double FitSliceScale(const FitPad *pad, int well)
{
  const FitElement *own = &pad->wells[well].own;

  return own->lateral_length * FitPadHeight(own) / Section(pad);
}

/* The strips have one width w. A well whose own would be w / c has the same flow in each metre of
   its lateral if its rock has c^2 times the permeability along y, and its fractures c times the
   aperture.

   The flow in each of its N fractures of height h converges on it, with the resistance
   G = ln(h / (2 pi r)). A well in a box counts as one crossing, here of half the aperture. So that
   takes the resistance c G / (2 N), and twice that for the half of a well in a mirror plane. */
static void PrintWell(const FitPad *pad, int w, FILE *file)
{
  const FitPadWell *well = &pad->wells[w];
  const FitElement *own = &well->own;
  const double width = FitSliceWidth(pad), c = width / FitPadHalfGap(own);
  const double inflow =
      fmax(log(FitPadHeight(own) / (2 * M_PI * FIT_WELL_RADIUS)), FIT_LEAST_INFLOW);
  const bool half = !FitPadIsEndless(pad) && FitPadRoom(pad, w, 0) * FitPadRoom(pad, w, 1) == 0;
  const double matrix[] = {
      [ROCK] = own->permeability * own->unstimulated_ratio, [STIMULATED] = own->permeability};

  for (int g = 0; g < GROUPS; g++) {
    const char *name = group_names[g];

    (void)fprintf(file, "-rock_%s%d_group %s%d -rock_%s%d_permeability ", name, w, name, w, name,
                  w);
    if (g != FRACTURES) (void)fprintf(file, "%.17g,%.17g\n", matrix[g], matrix[g] * c * c);
    else
      (void)fprintf(file, "%.17g -rock_%s%d_aperture %.17g\n", own->conductivity / FIT_APERTURE,
                    name, w, c * FIT_APERTURE / 2);
    if (g != ROCK && well->start > 0)
      (void)fprintf(file, "-rock_%s%d_opens %.17g\n", name, w, well->start);
  }
  (void)fprintf(file, "-well_%s_box %.17g,%.17g,%.17g,%.17g -well_%s_radius 1e-6\n", well->name,
                well->offset - 1e-3, well->offset + 1e-3, -width, 2 * FIT_STRETCHES * width,
                well->name);
  (void)fprintf(file, "-well_%s_never_inject -well_%s_skin %.17g\n", well->name, well->name,
                (1 + half) * c * inflow / (2 * own->clusters) * FitSliceScale(pad, w) -
                    FIT_LEAST_INFLOW);
}

/* The thickness is that of all strips of the laterals together, so that rates are whole wells'. An
   endless row holds half of each of its two wells. */
static void PrintOptions(const FitPad *pad, FILE *file)
{
  (void)fprintf(file, "-thickness %.17g -matrix_permeability %.17g -fracture_porosity 0.3\n",
                (1 + FitPadIsEndless(pad)) * Section(pad) / (FIT_STRETCHES * FitSliceWidth(pad)),
                pad->wells[0].own.permeability);
  (void)fputs("-scheme conservative -nonlinear_tolerance 1e-4 -ksp_type preonly -pc_type cholesky "
              "-diffusion 0 -wells ",
              file);
  for (int w = 0; w < pad->count; w++)
    (void)fprintf(file, "%s%s", w ? "," : "", pad->wells[w].name);
  (void)fputs(" -rocks ", file);
  for (int g = 0; g < GROUPS; g++)
    for (int w = 0; w < pad->count; w++)
      (void)fprintf(file, "%s%s%d", g || w ? "," : "", group_names[g], w);
  (void)fputc('\n', file);
  for (int w = 0; w < pad->count; w++) PrintWell(pad, w, file);
}

PetscErrorCode FitSliceFill(const FitPad *pad, double fineness, ShaleInput input)
{
  char *options = NULL;
  size_t size;
  FILE *file = open_memstream(&options, &size);
  PetscErrorCode failure;

  if (!file) abort();
  PrintOptions(pad, file);
  (void)fclose(file);
  failure = ShaleInputSetOptions(input, options);
  free(options);
  return failure ? failure : SetMesh(pad, fineness, input);
}

bool FitSliceLoad(ShaleInput input, ShaleSimulation *simulation, ShaleMessage *failure)
{
  if (FitTry(*simulation ? ShaleSimulationSetInput(*simulation, input)
                         : ShaleSimulationCreateFromInput(PETSC_COMM_SELF, input, simulation),
             failure))
    return true;
  (void)ShaleSimulationDestroy(simulation);
  return false;
}

bool FitSliceRun(ShaleInput input, ShaleSimulation *simulation, ShaleMessage *failure)
{
  if (FitSliceLoad(input, simulation, failure) && FitTry(ShaleSimulationRun(*simulation), failure))
    return true;
  (void)ShaleSimulationDestroy(simulation);
  return false;
}
