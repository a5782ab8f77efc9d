/* Every difference between PETSc versions, from 3.18 on. */
#pragma once
#include <petscsys.h>

#if PETSC_VERSION_LT(3, 18, 0)
#error "PETSc 3.18 or later is needed"
#endif

#if PETSC_VERSION_LT(3, 19, 0)
#define PETSC_SUCCESS 0
#endif

#if PETSC_VERSION_LT(3, 22, 0)
#define PETSC_CURRENT PETSC_DEFAULT
#endif

/* Makes a container call PetscFree on its pointer when it goes. */
#if PETSC_VERSION_LT(3, 23, 0)
#define CompatContainerFreesPointer(c)                                                             \
  PetscContainerSetUserDestroy(c, PetscContainerUserDestroyDefault)
#else
#define CompatContainerFreesPointer(c) PetscContainerSetCtxDestroy(c, PetscCtxDestroyDefault)
#endif

/* The type of the PetscOptionsObject argument. */
#if PETSC_VERSION_LT(3, 23, 0)
typedef PetscOptionItems *CompatOptionItems;
#else
typedef PetscOptionItems CompatOptionItems;
#endif

/* With 64-bit indices, PETSc 3.18 writes VTK files whose offsets miss their data. No later version
   is known to be sound. */
#define COMPAT_WRITES_VTK (!PetscDefined(USE_64BIT_INDICES))

/* For an error handler. PETSc 3.18's allocator gives a line number in place of the code. */
static inline int CompatIsOutOfMemory(PetscErrorCode code, const char *function)
{
  return code == PETSC_ERR_MEM || (function && (strcmp(function, "PetscMallocAlign") == 0 ||
                                                strcmp(function, "PetscReallocAlign") == 0));
}
