#include "twogrid/settings.h"
#include <twogrid.h>

const char *const TwoGridOptionNames[] = {"-twogrid_preset",
                                          "-twogrid_levels",
                                          "-twogrid_patches",
                                          "-twogrid_coarse_cells",
                                          "-twogrid_coarse_width",
                                          "-twogrid_threshold",
                                          "-twogrid_modes",
                                          "-twogrid_extra_modes",
                                          "-twogrid_eigensolver",
                                          "-twogrid_cycle",
                                          "-twogrid_sweeps",
                                          "-twogrid_relaxation",
                                          "-twogrid_block_ratio",
                                          "-twogrid_precision",
                                          "-twogrid_simd",
                                          "-twogrid_reuse_basis",
                                          "-twogrid_save_basis",
                                          "-twogrid_load_basis",
                                          "-twogrid_eps_",
                                          "-twogrid_st_",
                                          "-twogrid_bv_",
                                          "-twogrid_ds_",
                                          "-twogrid_coarse_ksp_",
                                          "-twogrid_coarse_pc_",
                                          "-twogrid_coarse_mat_",
                                          "-twogrid_coarse_mg_",
                                          "-twogrid_coarse_sub_",
                                          "-twogrid_coarse_redundant_",
                                          "-twogrid_coarse_telescope_",
                                          "-twogrid_smoother_",
                                          NULL};

const char *const PresetNames[] = {"fast", "paper", NULL};
const char *const EigensolverNames[] = {"banded", "slepc", NULL};
const char *const SimdNames[] = {"auto", "portable", "avx2", "avx512", NULL};
static const char *const patch_names[] = {"auto", "grid", "graph", NULL};
static const char *const cycle_names[] = {"fused", "petsc", NULL};
static const char *const precision_names[] = {"auto", "single", "double", NULL};

void SettingsUsePreset(Settings *settings, Preset preset)
{
  const int paper = preset == PRESET_PAPER;

  settings->preset = preset;
  settings->levels = paper ? 2 : 0;
  settings->eigensolver = paper ? EIGENSOLVER_SLEPC : EIGENSOLVER_BANDED;
  settings->cycle = paper ? CYCLE_PETSC : CYCLE_FUSED;
  settings->threshold = paper ? 1e-3 : 0;
  settings->sweeps = paper ? 5 : 2;
  settings->relaxation = paper ? 1 : 1.2;
  settings->block_ratio = 20;
}

/* Options are read as text and checked here, since PETSc's own complaints do not name them. */
typedef struct {
  CompatOptionItems items;
  MPI_Comm comm;
  char text[256];
  PetscBool given;
} Reader;

static PetscErrorCode ReadText(Reader *reader, const char name[], const char help[],
                               const char current[])
{
  CompatOptionItems PetscOptionsObject = reader->items;

  PetscFunctionBegin;
  reader->text[0] = 0;
  PetscCall(PetscOptionsString(name, help, NULL, current, reader->text, sizeof reader->text,
                               &reader->given));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadChoice(Reader *reader, const char name[], const char help[],
                                 const char *const choices[], PetscInt *value)
{
  char list[128] = "", described[256];

  PetscFunctionBegin;
  for (int k = 0; choices[k]; k++) {
    if (k) PetscCall(PetscStrlcat(list, choices[k + 1] ? ", " : " or ", sizeof list));
    PetscCall(PetscStrlcat(list, choices[k], sizeof list));
  }
  PetscCall(PetscSNPrintf(described, sizeof described, "%s: %s", help, list));
  PetscCall(ReadText(reader, name, described, choices[*value]));
  if (!reader->given) PetscFunctionReturn(PETSC_SUCCESS);
  for (*value = 0; choices[*value]; ++*value)
    if (!strcasecmp(choices[*value], reader->text)) PetscFunctionReturn(PETSC_SUCCESS);
  *value = 0;
  SETERRQ(reader->comm, PETSC_ERR_USER_INPUT, "%s is '%s'; give %s", name, reader->text, list);
}

static PetscErrorCode ReadReal(Reader *reader, const char name[], const char help[], double low,
                               double high, PetscReal *value)
{
  char current[32] = "auto", *end;

  PetscFunctionBegin;
  if (*value >= low) (void)snprintf(current, sizeof current, "%g", (double)*value);
  PetscCall(ReadText(reader, name, help, current));
  if (!reader->given) PetscFunctionReturn(PETSC_SUCCESS);
  const double number = strtod(reader->text, &end);
  PetscCheck(end > reader->text && !*end && number >= low && number <= high, reader->comm,
             PETSC_ERR_USER_INPUT, "%s is '%s'; give a number from %g to %g", name, reader->text,
             low, high);
  *value = number;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadCount(Reader *reader, const char name[], const char help[], double low,
                                double high, PetscInt *value)
{
  PetscReal number = (PetscReal)*value;

  PetscFunctionBegin;
  PetscCall(ReadReal(reader, name, help, low, high, &number));
  PetscCheck(number == floor(number), reader->comm, PETSC_ERR_USER_INPUT,
             "%s is '%s'; give a whole number", name, reader->text);
  *value = (PetscInt)number;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadCells(Reader *reader, Settings *settings)
{
  char *end = reader->text;

  PetscFunctionBegin;
  PetscCall(
      ReadText(reader, "-twogrid_coarse_cells", "Cells of the coarse grid, nx,ny[,nz]", "auto"));
  if (!reader->given) PetscFunctionReturn(PETSC_SUCCESS);
  settings->cells_given = 0;
  do {
    const long count = strtol(end + (settings->cells_given > 0), &end, 10);
    PetscCheck(
        count >= 1 && count <= 1000000 && settings->cells_given < 3 && (!*end || *end == ','),
        reader->comm, PETSC_ERR_USER_INPUT,
        "-twogrid_coarse_cells is '%s'; give a positive count for each direction, as in 10,10",
        reader->text);
    settings->cells[settings->cells_given++] = (PetscInt)count;
  } while (*end);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An option of an inner solver asks for that solver, whatever the preset. */
static PetscErrorCode FollowInnerOptions(Settings *settings, PC pc)
{
  const char *prefix;
  char *all, start[256];
  PetscOptions options;

  PetscFunctionBegin;
  PetscCall(PCGetOptionsPrefix(pc, &prefix));
  PetscCall(PetscObjectGetOptions((PetscObject)pc, &options));
  PetscCall(PetscOptionsGetAll(options, &all));
  PetscCall(PetscSNPrintf(start, sizeof start, "-%stwogrid_smoother_", prefix ? prefix : ""));
  if (strstr(all, start)) settings->cycle = CYCLE_PETSC;
  PetscCall(PetscSNPrintf(start, sizeof start, "-%stwogrid_eps_", prefix ? prefix : ""));
  if (strstr(all, start)) settings->eigensolver = EIGENSOLVER_SLEPC;
  for (int k = 0; k < 2; k++) {
    PetscCall(PetscSNPrintf(start, sizeof start, "-%stwogrid_coarse_%s_", prefix ? prefix : "",
                            k ? "pc" : "ksp"));
    if (strstr(all, start) && !settings->levels) settings->levels = 2;
  }
  PetscCall(PetscFree(all));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadBasisOptions(Reader *r, Settings *s)
{
  PetscFunctionBegin;
  PetscCall(ReadCount(r, "-twogrid_levels", "Levels, the fine one included", 2, 25, &s->levels));
  PetscCall(ReadChoice(r, "-twogrid_patches", "Source of the patches", patch_names, &s->patches));
  PetscCall(ReadCells(r, s));
  PetscCall(ReadReal(r, "-twogrid_coarse_width", "Width of a coarse cell in mesh spacings", 2, 200,
                     &s->width));
  PetscCall(ReadReal(r, "-twogrid_threshold", "Modes with smaller eigenvalues are kept", 1e-14, 1,
                     &s->threshold));
  PetscCall(ReadCount(r, "-twogrid_modes", "Fixed number of modes in a patch", 1, 1e4, &s->modes));
  PetscCall(ReadCount(r, "-twogrid_extra_modes", "Modes added to those below the threshold", 0, 1e4,
                      &s->extra_modes));
  PetscCall(ReadChoice(r, "-twogrid_eigensolver", "Solver of the local eigenproblems",
                       EigensolverNames, &s->eigensolver));
  PetscCheck(!s->cells_given || s->patches != PATCHES_GRAPH, r->comm, PETSC_ERR_USER_INPUT,
             "-twogrid_coarse_cells sets a grid, but -twogrid_patches is graph; drop one of them");
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode ReadCycleOptions(Reader *r, Settings *s)
{
  PetscFunctionBegin;
  PetscCall(ReadChoice(r, "-twogrid_cycle", "Smoother and transfers", cycle_names, &s->cycle));
  PetscCall(ReadCount(r, "-twogrid_sweeps", "Sweeps before and after the coarse solve", 1, 1000,
                      &s->sweeps));
  PetscCall(ReadReal(r, "-twogrid_relaxation", "Over-relaxation of the sweeps", 0.1, 1.9,
                     &s->relaxation));
  PetscCall(ReadReal(r, "-twogrid_block_ratio",
                     "Rows this much stiffer than a neighbour are solved exactly; 0 for none", 0,
                     1e300, &s->block_ratio));
  PetscCall(ReadChoice(r, "-twogrid_precision", "Precision of the fused cycle's entries",
                       precision_names, &s->precision));
  PetscCall(ReadChoice(r, "-twogrid_simd", "Instructions of the fused cycle", SimdNames, &s->simd));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode SettingsRead(Settings *settings, PC pc, CompatOptionItems PetscOptionsObject)
{
  Reader reader = {.items = PetscOptionsObject};
  PetscInt preset = settings->preset;
  PetscBool save, load;

  PetscFunctionBegin;
  PetscCall(PetscObjectGetComm((PetscObject)pc, &reader.comm));
  PetscOptionsHeadBegin(PetscOptionsObject, "Two-grid options");
  PetscCall(ReadChoice(&reader, "-twogrid_preset", "Set of defaults", PresetNames, &preset));
  if (reader.given) SettingsUsePreset(settings, (Preset)preset);
  PetscCall(FollowInnerOptions(settings, pc));
  PetscCall(ReadBasisOptions(&reader, settings));
  PetscCall(ReadCycleOptions(&reader, settings));
  PetscCall(PetscOptionsBool("-twogrid_reuse_basis", "Keep the basis when the values change", NULL,
                             settings->reuse_basis, &settings->reuse_basis, NULL));
  PetscCall(PetscOptionsString("-twogrid_save_basis", "HDF5 file to write the basis to", NULL, "",
                               settings->save_path, sizeof settings->save_path, &save));
  PetscCall(PetscOptionsString("-twogrid_load_basis", "HDF5 file to read the basis from", NULL, "",
                               settings->load_path, sizeof settings->load_path, &load));
  PetscOptionsHeadEnd();
  PetscCheck(!save || settings->save_path[0], reader.comm, PETSC_ERR_USER_INPUT,
             "-twogrid_save_basis needs a file name");
  PetscCheck(!load || settings->load_path[0], reader.comm, PETSC_ERR_USER_INPUT,
             "-twogrid_load_basis needs a file name");
  PetscFunctionReturn(PETSC_SUCCESS);
}
