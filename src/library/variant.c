#include "library/variant.h"
#include "library/spelling.h"
#include "mesh/moved.h"

PetscErrorCode ShaleVariantInit(const ShaleSetup *setup, const struct ShaleInput *input,
                                ShaleVariant *variant)
{
  const ShaleMeshArrays *from = &setup->request.input.mesh, *to = &input->mesh;
  const size_t bytes = from->vertex_count * (size_t)from->dim * sizeof *from->coordinates;

  PetscFunctionBeginUser;
  *variant = (ShaleVariant){.mesh = setup->mesh};
  ShaleRequire(from->topology == to->topology, setup->comm,
               "a nearby case must have the same cells and groups; only its vertices may move");
  PetscCall(ShaleRequestInit(setup->comm, &setup->request, input, NULL, &variant->request));
  PetscCall(PetscOptionsPush(variant->request.database));
  PetscCall(ShaleCaseCreate(setup->description, &variant->request.input, &variant->description));
  PetscCall(ShaleCheckSpelling(variant->description, variant->request.shared));
  PetscCall(PetscOptionsPop());
  PetscCall(ShaleRaise(setup->comm, &variant->description->options.message));
  if (bytes && memcmp(from->coordinates, to->coordinates, bytes) != 0) {
    variant->mesh = &variant->moved;
    PetscCall(ShaleMovedMeshInit(setup->mesh, from, to, &variant->moved));
  }
  PetscCall(
      ShaleGridRockLoad(variant->mesh, &setup->description->rock, &variant->description->rock));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleVariantClear(ShaleVariant *variant)
{
  PetscFunctionBeginUser;
  PetscCall(ShaleMovedMeshClear(&variant->moved));
  PetscCall(ShaleCaseDestroy(&variant->description));
  PetscCall(ShaleRequestClear(&variant->request));
  PetscFunctionReturn(PETSC_SUCCESS);
}
