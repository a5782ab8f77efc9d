/* Warnings of options that were read, but that the rest of the case leaves without effect. */
#pragma once
#include "case/case.h"
#include "mesh/mesh.h"

void ShaleWarnOfIneffective(const ShaleCase *description, const struct ShaleInput *input,
                            const ShaleMesh *mesh);
