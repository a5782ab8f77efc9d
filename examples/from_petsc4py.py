"""The two-grid from petsc4py, which needs no binding for it:

python3 from_petsc4py.py -dll_append PREFIX/lib/libtwogrid.so -pc_type twogrid -ksp_view
"""

import sys

import petsc4py

petsc4py.init(sys.argv)
from petsc4py import PETSc  # noqa: E402 (the options must be in place first)

N = 96


def conductivity(i: int, j: int) -> float:
    """Long thin channels, on a grid of half steps."""
    return 1e6 if j % 22 == 0 and 20 < i < 2 * N - 20 else 1.0


matrix = PETSc.Mat().createAIJ([N * N, N * N], nnz=5)
for row in range(*matrix.getOwnershipRange()):
    j, i = divmod(row, N)
    for k, m in (i + 1, j), (i - 1, j), (i, j + 1), (i, j - 1):
        face = conductivity(i + k, j + m)
        matrix.setValue(row, row, face, addv=True)
        if 0 <= k < N and 0 <= m < N:
            matrix.setValue(row, m * N + k, -face, addv=True)
matrix.assemble()
x, b = matrix.createVecs()
b.set(1 / N**2)

ksp = PETSc.KSP().create()
ksp.setOperators(matrix)
ksp.setType("cg")
ksp.setTolerances(rtol=1e-9)
ksp.setFromOptions()
ksp.solve(b, x)
PETSc.Sys.Print(f"iterations {ksp.getIterationNumber()}, mean {x.sum() / N**2:.8e}")
sys.exit(ksp.getConvergedReason() < 0)
