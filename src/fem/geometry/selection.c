#include "fem/geometry/selection.h"

PetscErrorCode ShaleSelectionInit(const ShaleMesh *mesh, const ShalePlace *place, PetscInt lowest,
                                  PetscInt highest, ShaleSelection *selection)
{
  const PetscReal slack = 1e-8 * ShaleMeshExtent(mesh);
  char option[sizeof place->prefix + 8];

  PetscFunctionBeginUser;
  *selection = (ShaleSelection){0};
  if (place->group) {
    PetscCall(PetscSNPrintf(option, sizeof option, "%sgroup", place->prefix));
    PetscCall(PetscCalloc1(mesh->region_count + 1, &selection->regions));
    PetscCall(
        ShaleMeshChooseRegions(mesh, option, place->group, lowest, highest, selection->regions));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  ShaleRequire(place->box_count == 2 * mesh->dim, mesh->comm,
               "%sbox has %d values, but the mesh needs %s", place->prefix, place->box_count,
               mesh->dim == 2 ? "4: x0,x1,y0,y1" : "6: x0,x1,y0,y1,z0,z1");
  for (PetscInt d = 0; d < mesh->dim; d++) {
    selection->lower[d] = place->box[2 * d] - slack;
    selection->upper[d] = place->box[2 * d + 1] + slack;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode ShaleSelectionClear(ShaleSelection *selection)
{
  return PetscFree(selection->regions);
}

ShaleMessage ShaleMeshDescribeSpan(const ShaleMesh *mesh)
{
  ShaleMessage span;
  int length = snprintf(span.text, sizeof span.text, "the mesh spans");

  for (PetscInt d = 0; d < mesh->dim; d++)
    length += snprintf(span.text + length, sizeof span.text - length, "%s %c = %.10g to %.10g m",
                       d ? "," : "", "xyz"[d], mesh -> lower[d], mesh -> upper[d]);
  return span;
}

ShaleMessage ShalePlaceDescribe(const ShaleMesh *mesh, const ShalePlace *place)
{
  ShaleMessage text = {""};

  if (place->group) ShaleFail(&text, "%sgroup %s", place->prefix, place->group);
  else ShaleFail(&text, "%sbox; %s", place->prefix, ShaleMeshDescribeSpan(mesh).text);
  return text;
}
