/* The fused cycle's kernels for BATCH right-hand sides, which share the lanes of one vector. Arrays
   hold BATCH numbers wherever those of a single solve hold one. */
#pragma once
#include "twogrid/cycle/kernels.h"

enum { BATCH = 8 };

PETSC_INTERN const Kernels BatchKernels;
