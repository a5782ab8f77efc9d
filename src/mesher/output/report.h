/* What the terminal shows. */
#pragma once
#include "mesher/clean/clean.h"
#include "mesher/output/mesh.h"

void ReportInput(const Job *job);
/* What cleaning changed, and every fracture that has no element of its own. */
void ReportCleaning(const Job *job, const Changes *changes);
void ReportMesh(const Job *job, const Changes *changes, const Mesh *mesh);
