#include "twogrid/repair/repair.h"
#include <petsc/private/petscimpl.h> /* no public call sets an object's state */

/* Takes over a fresh matrix. One that is kept only gets its values, so that the levels can tell
   that the pattern is the same. */
static PetscErrorCode Keep(Mat fresh, Mat *kept)
{
  PetscFunctionBegin;
  if (!*kept) {
    *kept = fresh;
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(MatCopy(fresh, *kept, SAME_NONZERO_PATTERN));
  PetscCall(MatAssemblyBegin(*kept, MAT_FINAL_ASSEMBLY)); /* PCSOR then forgets the diagonal */
  PetscCall(MatAssemblyEnd(*kept, MAT_FINAL_ASSEMBLY));
  PetscCall(MatDestroy(&fresh));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode DropOrdered(Repair *repair)
{
  PetscFunctionBegin;
  PetscCall(MatDestroy(&repair->ordered));
  PetscCall(SymmetricDestroy(&repair->symmetric));
  PetscCall(VecDestroy(&repair->b));
  PetscCall(VecDestroy(&repair->x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairBegin(Repair *repair, Mat matrix)
{
  PetscObjectState pattern;
  PetscObjectId id;
  PetscBool aij;
  Mat fresh;

  PetscFunctionBegin;
  PetscCall(CheckFormat(matrix, "operator", &aij));
  PetscCall(PetscObjectGetId((PetscObject)matrix, &id));
  PetscCall(MatGetNonzeroState(matrix, &pattern));
  if (id != repair->id || pattern != repair->pattern) {
    PetscCall(MatDestroy(&repair->converted));
    PetscCall(DropOrdered(repair));
  }
  repair->id = id;
  repair->pattern = pattern;
  if (!aij) {
    /* Converting MPIBAIJ marks the source as changed, which would call for a set-up at each cycle.
     */
    const PetscObjectState state = ((PetscObject)matrix)->state;
    PetscCall(MatConvert(matrix, MATAIJ, MAT_INITIAL_MATRIX, &fresh));
    ((PetscObject)matrix)->state = state;
    PetscCall(Keep(fresh, &repair->converted));
  }
  repair->matrix = aij ? matrix : repair->converted;
  PetscCall(SurveyMatrix(repair->matrix, &repair->survey));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairOrder(Repair *repair, PetscBool anew)
{
  Order *order = &repair->order;
  Mat fresh;

  PetscFunctionBegin;
  /* The order follows from the pattern, which is the same while repair->ordered exists. */
  if (anew && !repair->ordered && (order->old || repair->survey.scattered)) {
    PetscCall(DropOrdered(repair));
    PetscCall(OrderDestroy(order));
    if (repair->survey.scattered)
      PetscCall(OrderCreate(repair->matrix, repair->survey.mingled, order));
  }
  if (!order->old) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MatPermute(repair->matrix, order->old, order->old, &fresh));
  PetscCall(Keep(fresh, &repair->ordered));
  repair->matrix = repair->ordered;
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairSymmetry(Repair *repair, Mat given, PetscBool needed, PetscBool cautious)
{
  Mat source = repair->ordered ? repair->ordered : repair->converted ? repair->converted : given;

  PetscFunctionBegin;
  if (needed) PetscCall(SymmetricUpdate(source, cautious, &repair->symmetric));
  else PetscCall(SymmetricDestroy(&repair->symmetric));
  repair->matrix = needed ? repair->symmetric.matrix : source;
  repair->near_null = CONSTANT;
  if (RepairHasVectors(repair) && !repair->b)
    PetscCall(MatCreateVecs(repair->matrix, &repair->x, &repair->b));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairAlike(const Repair *repair, Mat other, Mat *alike)
{
  PetscBool aij;

  PetscFunctionBegin;
  PetscCall(CheckFormat(other, "stiffness", &aij));
  if (aij) PetscCall(PetscObjectReference((PetscObject)(*alike = other)));
  else PetscCall(MatConvert(other, MATAIJ, MAT_INITIAL_MATRIX, alike));
  if (!repair->order.old) PetscFunctionReturn(PETSC_SUCCESS);
  other = *alike;
  PetscCall(MatPermute(other, repair->order.old, repair->order.old, alike));
  PetscCall(MatDestroy(&other));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairMove(const Repair *repair, ScatterMode mode, Vec from, Vec to)
{
  PetscSF moves = repair->order.moves;
  const double *in;
  double *out;

  PetscFunctionBegin;
  if (!moves) PetscFunctionReturn(VecCopy(from, to));
  PetscCall(VecGetArrayRead(from, &in));
  PetscCall(VecGetArrayWrite(to, &out));
  if (mode == SCATTER_FORWARD) PetscCall(HaloSend(moves, MPI_DOUBLE, in, out));
  else {
    PetscCall(PetscSFReduceBegin(moves, MPI_DOUBLE, in, out, MPI_REPLACE));
    PetscCall(PetscSFReduceEnd(moves, MPI_DOUBLE, in, out, MPI_REPLACE));
  }
  PetscCall(VecRestoreArrayWrite(to, &out));
  PetscCall(VecRestoreArrayRead(from, &in));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairEnter(const Repair *repair, PetscBool transposed, Vec b)
{
  const Symmetric *s = &repair->symmetric;

  PetscFunctionBegin;
  if (repair->order.old) {
    Vec moved = s->matrix ? repair->x : repair->b;
    PetscCall(RepairMove(repair, SCATTER_FORWARD, b, moved));
    b = moved;
  }
  if (s->held && !transposed) {
    PetscCall(MatMultAdd(s->held, b, b, repair->b));
    b = repair->b;
  }
  if (s->matrix) PetscCall(VecPointwiseMult(repair->b, b, transposed ? s->right : s->left));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairLeave(const Repair *repair, PetscBool transposed, Vec x)
{
  const Symmetric *s = &repair->symmetric;
  Vec out = !s->matrix ? repair->x : repair->order.old ? repair->b : x;

  PetscFunctionBegin;
  if (s->held && transposed) {
    PetscCall(VecPointwiseMult(repair->x, repair->x, s->left));
    PetscCall(MatMultTransposeAdd(s->held, repair->x, repair->x, out));
  } else if (s->matrix)
    PetscCall(VecPointwiseMult(out, repair->x, transposed ? s->left : s->right));
  if (repair->order.old) PetscCall(RepairMove(repair, SCATTER_REVERSE, out, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairProlongation(const Repair *repair, Mat inner, Mat *outer)
{
  PetscFunctionBegin;
  PetscCall(MatDuplicate(inner, MAT_COPY_VALUES, outer));
  if (repair->symmetric.matrix) PetscCall(MatDiagonalScale(*outer, repair->symmetric.right, NULL));
  if (!repair->order.old) PetscFunctionReturn(PETSC_SUCCESS);
  inner = *outer;
  PetscCall(OrderRestoreRows(&repair->order, inner, outer));
  PetscCall(MatDestroy(&inner));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairView(const Repair *repair, PetscViewer viewer)
{
  const Symmetric *s = &repair->symmetric;

  PetscFunctionBegin;
#define SAY(condition, ...)                                                                        \
  if (condition) PetscCall(PetscViewerASCIIPrintf(viewer, "repaired: " __VA_ARGS__))
  SAY(!repair->converted && !RepairHasVectors(repair), "nothing\n");
  SAY(repair->converted, "copied to AIJ\n");
  SAY(repair->order.old, "scattered rows reordered %s\n",
      repair->order.global ? "across the ranks" : "on each rank");
  SAY(s->held_rows, "%" PetscInt_FMT " held rows eliminated\n", s->held_rows);
  SAY(s->empty_rows, "%" PetscInt_FMT " empty rows given a diagonal\n", s->empty_rows);
  SAY(s->negative_rows, "%" PetscInt_FMT " rows negated\n", s->negative_rows);
  SAY(s->asymmetry[1] < s->asymmetry[0], "%s scaled, against an asymmetry of %.1e\n",
      s->by_columns ? "columns" : "rows", s->asymmetry[0]);
  SAY(s->asymmetry[1] > 1e-13, "an asymmetry of %.1e averaged out\n", s->asymmetry[1]);
  SAY(repair->near_null != CONSTANT, "scaled by %s near null vector\n",
      repair->near_null == ATTACHED ? "the attached" : "a computed");
#undef SAY
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode RepairDestroy(Repair *repair)
{
  PetscFunctionBegin;
  PetscCall(MatDestroy(&repair->converted));
  PetscCall(DropOrdered(repair));
  PetscCall(OrderDestroy(&repair->order));
  *repair = (Repair){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}
