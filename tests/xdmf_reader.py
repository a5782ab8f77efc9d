"""solution.xmf as VTK, and so ParaView, sees it."""

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline
from vtkmodules.vtkFiltersParallel import vtkIntegrateAttributes
from vtkmodules.vtkIOXdmf2 import vtkXdmfReader


def describe(grid):
    integrals = vtkIntegrateAttributes()
    integrals.SetInputData(grid)
    integrals.Update()
    total = integrals.GetOutput()
    measure = total.GetCellData().GetArray(0).GetValue(0)
    return {
        "measure": measure,
        "mean": total.GetPointData().GetArray("pressure").GetValue(0) / measure,
        "pressure": np.array(vtk_to_numpy(grid.GetPointData().GetArray("pressure"))),
    }


def read_series(folder):
    """The times, and the matrix and the fractures at the last of them."""
    reader = vtkXdmfReader()
    reader.SetFileName(str(folder / "solution.xmf"))
    reader.UpdateInformation()
    times = list(reader.GetOutputInformation(0).Get(Pipeline.TIME_STEPS()))
    reader.UpdateTimeStep(times[-1])
    blocks = reader.GetOutputDataObject(0)
    return times, [describe(blocks.GetBlock(k)) for k in range(blocks.GetNumberOfBlocks())]
