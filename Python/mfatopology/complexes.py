"""Sets MFAMorseSmale beside TTK's MorseSmaleComplex."""
from typing import Any

from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from .pipeline import NO_TTK, create, has_ttk, known_part, now, timed, triangles_of
from .views import Comparison


def _row(method: str, seconds: float, source: Any, port: int, name: str,
         first: int) -> dict[str, Any]:
    """Counts the critical points on a port, whose array has `first` at a minimum."""
    points = servermanager.Fetch(source, None, None, port)
    if not points.IsA("vtkDataSet") or not points.GetPointData().GetArray(name):
        raise RuntimeError(f"{method} gave no critical points. The model must be a single block; "
                           "see ParaView's error message")
    types = vtk_to_numpy(points.GetPointData().GetArray(name))
    return {
        "Method": method,
        **{
            kind: int((types == first + k).sum())
            for k, kind in enumerate(("Minima", "Saddles", "Maxima"))
        }, "Seconds": seconds
    }


def ttk_complex(grid: Any, name: str, min_persistence: float, **common: Any) -> Any:
    """Critical points and separatrices alone, as ours has by default."""
    field = ["POINTS", name]
    if min_persistence > 0:
        grid = create("TTKTopologicalSimplificationByPersistence", Input=grid, InputArray=field,
                      PersistenceThreshold=min_persistence, ThresholdIsAbsolute=0, DebugLevel=0,
                      **common)
    return create("TTKMorseSmaleComplex", Input=grid, ScalarField=field, AscendingSegmentation=0,
                  DescendingSegmentation=0, MorseSmaleComplexSegmentation=0, DebugLevel=0, **common)


def compare_complexes(model: Any, name: str, steps: int, min_persistence: float) -> Comparison:
    moment = now()
    ours = create("MFAMorseSmale", Input=model, Field=["POINTS", name], StepsPerSpan=steps,
                  MinimumPersistence=min_persistence)
    result = Comparison(ours, create("MFASample", Input=model, SamplingRatio=steps))
    result.rows.append(_row("MFAMorseSmale", timed(ours, moment), ours, 1, "NodeType", 1))
    sampling = timed(result.samples, moment)
    if not has_ttk("ttkMorseSmaleComplex"):
        result.note = NO_TTK
        return result
    ttk = ttk_complex(triangles_of(known_part(model, result.samples, [name])), name,
                      min_persistence)
    result.rows.append(
        _row("MFASample + TTK", sampling + timed(ttk, moment), ttk, 0, "CellDimension", 0))
    result.discrete = simple.OutputPort(ttk, 1)
    return result
