"""Sets MFAMorseSmale beside TTK's MorseSmaleComplex."""
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from .pipeline import NO_TTK, blocks_of, create, has_ttk, known_part, now, timed, triangles_of
from .views import Comparison


def _row(method: str, seconds: float, source: Any, port: int, name: str,
         first: int) -> dict[str, Any]:
    """Counts the critical points on a port, whose array has `first` at a minimum."""
    arrays = [each.GetPointData().GetArray(name)
              for each in blocks_of(simple.OutputPort(source, port))]
    if not any(arrays):
        raise RuntimeError(f"{method} gave no critical points; see ParaView's error message")
    types = np.concatenate([vtk_to_numpy(each) for each in arrays if each])
    return {
        "Method": method,
        **{
            kind: int((types == first + k).sum())
            for k, kind in enumerate(("Minima", "Saddles", "Maxima"))
        }, "Seconds": seconds
    }


def ttk_complex(grid: Any, name: str, min_persistence: float, is_absolute: int = 0,
                **common: Any) -> Any:
    """Critical points and separatrices alone, as ours has by default."""
    field = ["POINTS", name]
    if min_persistence > 0:
        grid = create("TTKTopologicalSimplificationByPersistence", Input=grid, InputArray=field,
                      PersistenceThreshold=min_persistence, ThresholdIsAbsolute=is_absolute,
                      DebugLevel=0, **common)
    return create("TTKMorseSmaleComplex", Input=grid, ScalarField=field, AscendingSegmentation=0,
                  DescendingSegmentation=0, MorseSmaleComplexSegmentation=0, DebugLevel=0, **common)


def compare_complexes(ours: Any, model: Any, name: str, steps: int) -> Comparison:
    moment = now()
    result = Comparison(ours, create("MFASample", Input=model, SamplingRatio=steps))
    result.add(_row("MFAMorseSmale", timed(ours, moment), ours, 1, "NodeType", 1), ours)
    sampling = timed(result.samples, moment)
    if not has_ttk("ttkMorseSmaleComplex"):
        result.note = NO_TTK
        return result
    ttk = ttk_complex(triangles_of(known_part(model, result.samples, [name])), name,
                      ours.MinimumPersistence, ours.AbsoluteThresholds)
    result.add(_row("MFASample + TTK", sampling + timed(ttk, moment), ttk, 0, "CellDimension", 0),
               simple.OutputPort(ttk, 1))
    return result
