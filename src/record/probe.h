/* line.csv: the matrix pressure along -probe_line. */
#pragma once
#include "case/case.h"
#include "mesh/mesh.h"

/* Refuses a line that does not fit the mesh, before the run. */
PetscErrorCode ShaleProbeCheck(const ShaleMesh *mesh, const ShaleOutputCase *output);
/* A point outside the mesh gets nan. */
PetscErrorCode ShaleProbeWrite(const ShaleMesh *mesh, const ShaleOutputCase *output,
                               const char *folder, Vec pressure);
