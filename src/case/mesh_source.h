/* Where the mesh comes from. */
#pragma once
#include <petscsys.h>

typedef struct {
  char path[PETSC_MAX_PATH_LEN];      /* -mesh: Gmsh, or HDF5 written by -mesh_save */
  char save_path[PETSC_MAX_PATH_LEN]; /* -mesh_save: the refined mesh as HDF5; "" for none */
  char fractures[4096];   /* -mesh_fractures: names, globs, tags or none; "" to choose */
  PetscInt refinements;   /* -mesh_refine */
  PetscReal length_unit;  /* -mesh_length_unit, m; 0 for the file's own, or else 1 */
  PetscReal max_elements; /* -max_elements; 0 for the default */
  size_t max_bytes;       /* -max_file_size; 0 for the default */
  char encoding[64];      /* -text_encoding, for the groups' names; "" to detect it */
} ShaleMeshSource;
