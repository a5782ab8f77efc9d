/* The fused cycle's work on one block, for each instruction set and precision. */
#pragma once
#include "twogrid/cycle/blocks.h"
#include "twogrid/settings.h"

typedef struct {
  /* Takes `in` as the right-hand side and clears x; a stiff block takes it as x. */
  void (*load)(const Blocks *blocks, const Block *block, const double in[]);
  /* One Gauss-Seidel sweep, with the slices in order or in reverse. If the next task is a transfer,
   * `next` is its block. */
  void (*relax)(const Blocks *blocks, const Block *block, double relaxation, int reverse,
                const Block *next);
  /* Adds P^T times the residual to coarse. */
  void (*restrict_residual)(const Blocks *blocks, const Block *block, double coarse[]);
  /* Adds P times coarse to x. */
  void (*prolong)(const Blocks *blocks, const Block *block, const double coarse[]);
  /* Gives x; a stiff block gives the residual that the other rows cause. */
  void (*store)(const Blocks *blocks, const Block *block, double out[]);
} Kernels;

/* Whether this processor has the instructions. */
PETSC_INTERN PetscBool KernelsAvailable(Simd simd);
PETSC_INTERN const Kernels *KernelsGet(Simd simd, PetscBool single);
