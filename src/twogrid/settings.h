/* The options, and the presets that fill in those not given. */
#pragma once
#include "twogrid/support.h"

typedef enum { PRESET_FAST, PRESET_PAPER } Preset;
typedef enum { PATCHES_AUTO, PATCHES_GRID, PATCHES_GRAPH } PatchKind;
typedef enum { EIGENSOLVER_BANDED, EIGENSOLVER_SLEPC } Eigensolver;
typedef enum { CYCLE_FUSED, CYCLE_PETSC } CycleKind;
typedef enum { PRECISION_AUTO, PRECISION_SINGLE, PRECISION_DOUBLE } Precision;
typedef enum { SIMD_AUTO, SIMD_PORTABLE, SIMD_AVX2, SIMD_AVX512 } Simd;

/* Where a number may be zero, zero means "choose from the problem". */
typedef struct {
  PetscInt preset, patches, eigensolver, cycle, precision, simd; /* the enums above */
  PetscInt levels;                                               /* the fine one included */
  PetscInt cells[3], cells_given;
  PetscReal width;     /* of a coarse cell, in mesh spacings */
  PetscReal threshold; /* delta_lambda */
  PetscInt modes, extra_modes;
  PetscInt sweeps; /* nu */
  PetscReal relaxation;
  PetscReal block_ratio; /* a row this much stiffer than a neighbour is solved exactly */
  PetscBool reuse_basis, coarse_model;
  char save_path[PETSC_MAX_PATH_LEN], load_path[PETSC_MAX_PATH_LEN];
} Settings;

PETSC_INTERN const char *const PresetNames[], *const EigensolverNames[], *const SimdNames[];

/* Whether the basis is the paper's, from the modes of overlapping patches. */
static inline PetscBool SettingsUsePatches(const Settings *s)
{
  return (PetscBool)(s->preset == PRESET_PAPER || s->patches == PATCHES_GRID || s->cells_given ||
                     s->coarse_model || s->modes || s->extra_modes ||
                     s->eigensolver == EIGENSOLVER_SLEPC);
}

static inline PetscBool SettingsAllowSingle(const Settings *settings)
{
  return (PetscBool)(settings->cycle == CYCLE_FUSED && settings->precision != PRECISION_DOUBLE);
}

PETSC_INTERN void SettingsUsePreset(Settings *settings, Preset preset);
PETSC_INTERN PetscErrorCode SettingsRead(Settings *settings, PC pc,
                                         CompatOptionItems PetscOptionsObject);
