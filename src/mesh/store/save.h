#pragma once
#include "mesh/parallel/subdomain.h"

/* Collective. Writes the file of -mesh_save. */
PetscErrorCode ShaleStoreSave(const ShaleSubdomain *subdomain, const char *path);
