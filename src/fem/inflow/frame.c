#include "fem/inflow/frame.h"
#include "fem/inflow/patch.h"

/* The radius of the ball that takes as much as an ellipsoid: 1 / R_F(a^2, b^2, c^2), by Carlson's
   duplication. */
static PetscReal BallRadius(const PetscReal axes[3])
{
  PetscReal a = axes[0], b = axes[1], c = axes[2];

  for (int i = 0; i < 20; i++) {
    const PetscReal sum = a * b + b * c + c * a;

    a = sqrt(a * a + sum) / 2;
    b = sqrt(b * b + sum) / 2;
    c = sqrt(c * c + sum) / 2;
  }
  return a;
}

/* A round hole of radius 1 along t becomes an ellipse across t', which acts as a circle of radius
   (a + b) / 2. Its half axes have  a b = |t| / |t'|  and  a^2 + b^2 = sum_d s_d^2 (1 - t'_d^2). */
static PetscReal HoleRadius(const PetscReal scale[3], const PetscReal direction[3])
{
  PetscReal squares = 0, shrink = 0;

  for (int d = 0; d < 3; d++) {
    squares += PetscSqr(scale[d]) * (1 - PetscSqr(direction[d]));
    shrink += PetscSqr(direction[d] / scale[d]);
  }
  return sqrt(squares + 2 * sqrt(shrink)) / 2;
}

/* A path in 2D has no radius in the plane. It gets a small one, so that its two sides differ. */
static PetscReal Radius(const ShaleWellFrame *frame, const ShaleWellCase *well, const ShaleLeg *leg)
{
  const PetscReal skin = fmin(well->skin, 0);

  switch (frame->bore.shape) {
  case SHALE_BORE_STRIP: return 1e-3 * well->radius;
  case SHALE_BORE_BALL: return well->radius * BallRadius(frame->scale) / (1 + skin);
  case SHALE_BORE_TUBE: return well->radius * exp(-skin) * HoleRadius(frame->scale, leg->direction);
  default: return well->radius * exp(-skin) * HoleRadius(frame->scale, (PetscReal[]){0, 0, 1});
  }
}

static void Place(const ShaleMesh *mesh, const ShaleWellCase *well, int count,
                  const double corners[], ShaleWellFrame *frame)
{
  ShaleBore *bore = &frame->bore;

  for (PetscInt i = 0; i < mesh->local; i++)
    for (PetscInt d = 0; d < mesh->dim; d++)
      frame->mesh.coordinates[i * mesh->dim + d] =
          frame->scale[d] * (mesh->coordinates[i * mesh->dim + d] - corners[d]);
  bore->count = 0;
  for (size_t k = !well->path.is_point; k < (size_t)count; k++) {
    const double *end = corners + 3 * k, *start = well->path.is_point ? end : end - 3;
    ShaleLeg leg = {.strength = 1};

    for (int d = 0; d < 3; d++) {
      leg.start[d] = frame->scale[d] * (start[d] - corners[d]);
      leg.direction[d] = frame->scale[d] * (end[d] - start[d]);
    }
    leg.length = sqrt(ShaleDot(leg.direction, leg.direction));
    if (leg.length == 0 && !well->path.is_point) continue;
    for (int d = 0; d < 3 && leg.length > 0; d++) leg.direction[d] /= leg.length;
    leg.radius = Radius(frame, well, &leg);
    bore->legs[bore->count++] = leg;
  }
}

/* scale_d = sqrt(k / k_d), with k the geometric mean over the axes. Its logarithm is averaged over
   the cells at the wellbore. */
static PetscErrorCode FindScales(const ShaleRock *rock, ShaleWellFrame *frame)
{
  const ShaleMesh *mesh = rock->mesh;
  PetscReal sums[4] = {0}, mean;
  ShalePatch patch;

  PetscFunctionBeginUser;
  PetscCall(ShalePatchInit(&frame->mesh, &frame->bore, &patch));
  for (PetscInt c = 0; c < mesh->cells.count; c++) {
    ShaleProperties properties;
    ShaleSimplex cell;

    if (!ShalePatchIsWithin(&patch, &mesh->cells, c, 0.7)) continue;
    ShaleSimplexOf(mesh, &mesh->cells, c, &cell);
    properties = ShaleRockOfCell(rock, c, &cell);
    mean = properties.permeability[0] * properties.permeability[1];
    if (mean * properties.permeability[mesh->dim - 1] <= 0) continue;
    for (PetscInt d = 1; d < mesh->dim; d++)
      sums[d] += log(
          PetscClipInterval(properties.permeability[0] / properties.permeability[d], 1e-6, 1e6));
    sums[3]++;
  }
  PetscCall(ShalePatchClear(&patch));
  PetscCallMPI(MPI_Allreduce(MPI_IN_PLACE, sums, 4, MPIU_REAL, MPI_SUM, mesh->comm));
  mean = (sums[1] + sums[2]) / (PetscReal)mesh->dim;
  for (PetscInt d = 0; d < mesh->dim && sums[3] > 0; d++)
    frame->scale[d] = exp((sums[d] - mean) / (2 * sums[3]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleWellFrameInit(const ShaleRock *rock, const ShaleWellCase *well, int count,
                                  const double corners[], ShaleWellFrame *frame)
{
  static const ShaleBoreShape shapes[2][2] = {{SHALE_BORE_STRIP, SHALE_BORE_DISC},
                                              {SHALE_BORE_TUBE, SHALE_BORE_BALL}};
  const ShaleMesh *mesh = rock->mesh;

  PetscFunctionBeginUser;
  *frame = (ShaleWellFrame){
      .scale = {1, 1, 1}, .mesh = *mesh, .bore.shape = shapes[mesh->dim - 2][well->path.is_point]};
  PetscCall(
      PetscMalloc2(mesh->local * mesh->dim, &frame->mesh.coordinates, count, &frame->bore.legs));
  Place(mesh, well, count, corners, frame);
  if (ShaleRockIsUniform(rock)) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(FindScales(rock, frame));
  Place(mesh, well, count, corners, frame);
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleWellFrameClear(ShaleWellFrame *frame)
{
  return PetscFree2(frame->mesh.coordinates, frame->bore.legs);
}

/* With K the tensor in the frame, it is the geometric mean of K across the leg: the root of
   det K (t . K^-1 t). */
PetscReal ShaleWellFrameConductivity(const ShaleWellFrame *frame, const ShaleLeg *leg,
                                     const PetscReal tensor[3])
{
  const PetscReal *t = leg->direction;
  PetscReal k[3];

  for (int d = 0; d < 3; d++) k[d] = tensor[d] * PetscSqr(frame->scale[d]);
  if (frame->mesh.dim == 2) return sqrt(k[0] * k[1]);
  if (frame->bore.shape == SHALE_BORE_BALL) return cbrt(k[0] * k[1] * k[2]);
  return sqrt(t[0] * t[0] * k[1] * k[2] + t[1] * t[1] * k[2] * k[0] + t[2] * t[2] * k[0] * k[1]);
}
