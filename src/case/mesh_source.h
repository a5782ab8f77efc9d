/* Where the mesh comes from. */
#pragma once
#include <petscsys.h>
#include <stdbool.h>

/* The fractures that have one normal permeability: those in a group or a box, or else all. */
typedef struct {
  char option[112]; /* that names the group, for messages */
  const char *group;
  bool has_box;
  double box[6];
  double permeability; /* k_n, m^2 */
  int level; /* from 1 up, and higher for a lower permeability. The mesh needs only this */
} ShaleFaultZone;

typedef struct {
  char path[PETSC_MAX_PATH_LEN];      /* -mesh: Gmsh, or HDF5 written by -mesh_save */
  char save_path[PETSC_MAX_PATH_LEN]; /* -mesh_save: the refined mesh as HDF5; "" for none */
  char fractures[4096];   /* -mesh_fractures: names, globs, tags or none; "" to choose */
  PetscInt refinements;   /* -mesh_refine */
  PetscReal length_unit;  /* -mesh_length_unit, m; 0 for the file's own, or else 1 */
  PetscReal max_elements; /* -max_elements; 0 for the default */
  size_t max_bytes;       /* -max_file_size; 0 for the default */
  char encoding[64];      /* -text_encoding, for the groups' names; "" to detect it */
  bool made;              /* by the mesher, from geometry options; path then only names it */
  const char *text;       /* on the first rank, a Gmsh file to take in the place of path; or NULL */
  size_t size;            /* of that text */
  const struct ShaleMeshArrays *arrays; /* a caller's, in the place of path; or NULL */
  /* A mesh in memory takes the place of all those: a sorted one with its groups, which is
     copied from the first rank. */
  bool in_memory;
  const struct ShaleSubdomain *given;
  bool keep;           /* the mesh keeps its subdomain, so that it can be saved or remeshed */
  double domain_until; /* the time that a default domain is large enough for; else 0 */
  int fault_count;
  ShaleFaultZone *faults; /* a later one lies over an earlier one */
} ShaleMeshSource;
