"""The main job: contours, ridges and a Jacobi set of the terrain that Matplotlib ships.

    pvpython --no-mpi terrain.py [FOLDER]

The plugin must be on PV_PLUGIN_PATH, or installed from the .deb. Rendering needs an X server.
"""
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.numpy_interface.dataset_adapter import WrapDataObject
from vtkmodules.vtkCommonDataModel import vtkImageData

import mfatopology

TERRAIN = "/usr/share/matplotlib/mpl-data/sample_data/jacksboro_fault_dem.npz"
METRES_PER_DEGREE = 111_200
ELEVATION = ["POINTS", "elevation"]


def load_terrain() -> Any:
    """Elevation in metres, and how squarely a low sun in the north-west meets the ground."""
    with np.load(TERRAIN) as dem:
        elevation = dem["elevation"][::-1].astype(float)
        dy = float(dem["dy"]) * METRES_PER_DEGREE
        dx = float(dem["dx"]) * METRES_PER_DEGREE * np.cos(np.radians(dem["ymin"]))
    north, east = np.gradient(elevation, dy, dx)
    sunlight = (1 + east - north) / np.sqrt(3 * (1 + east ** 2 + north ** 2))
    image = vtkImageData()
    image.SetDimensions(*elevation.shape[::-1], 1)
    image.SetSpacing(dx, dy, 1)
    for name, values in (("elevation", elevation), ("sunlight", sunlight)):
        WrapDataObject(image).PointData.append(values.ravel(), name)
    return mfatopology.to_source(image)


def update(source: Any) -> str:
    start = time.perf_counter()
    source.UpdatePipeline()
    return f"{1e3 * (time.perf_counter() - start):.0f} ms"


def number(source: Any, name: str) -> float:
    return float(source.FieldData[name].GetRange()[1])


def fit(terrain: Any, name: str, smoothing: float) -> Any:
    model = simple.MFAFit(Input=terrain, Arrays=[name], Smoothing=smoothing)
    took, extent = update(model), model.GetDataInformation().GetExtent()
    print(f"{name}: {extent[1] - 3} x {extent[3] - 3} spans, "
          f"RMS error {number(model, 'MFARMSError'):.3g}, "
          f"largest {number(model, 'MFAMaxError'):.3g}, {took}")
    return model


def save(name: str, curves: Any, folder: Path) -> None:
    took = update(curves)
    print(f"{name}: {number(curves, 'NumberOfComponents'):.0f} components, "
          f"{number(curves, 'NumberOfLoops'):.0f} loops, "
          f"{number(curves, 'UndecidedCells'):.0f} undecided cells, "
          f"abs(h) at most {number(curves, 'MaxError'):.1e}, {took}")
    simple.SaveData(str(folder / f"{name}.vtp"), curves, DataMode="Binary")


def picture(terrain: Any, layers: list[Any], path: Path) -> None:
    view = simple.CreateView("RenderView", ViewSize=[1180, 1000], OrientationAxesVisibility=0,
                             InteractionMode="2D", UseColorPaletteForBackground=0,
                             Background=[1, 1, 1])
    ground = simple.Show(terrain, view, Representation="Surface", Ambient=1, Diffuse=0)
    simple.ColorBy(ground, ELEVATION)
    colours = simple.GetColorTransferFunction("elevation")
    colours.ColorSpace, colours.RGBPoints = "Lab", [236, 0.45, 0.58, 0.72, 1076, 1, 1, 0.95]
    for display in (ground, *(simple.Show(layer, view) for layer in layers)):
        if not display.ColorArrayName[1]:
            display.LineWidth = 1
            continue
        display.SetScalarBarVisibility(view, True)
        legend = simple.GetScalarBar(display.LookupTable, view)
        legend.TitleColor = legend.LabelColor = [0, 0, 0]
        legend.RangeLabelFormat, legend.WindowLocation = "%.0f", "Any Location"
        legend.Position = [0.82, 0.08] if display == ground else [0.93, 0.55]
    simple.Render(view)
    _, width, _, height, *_ = terrain.GetDataInformation().GetBounds()
    centre = [0.625 * width, height / 2]
    view.CameraFocalPoint, view.CameraPosition = [*centre, 0], [*centre, height]
    view.CameraParallelScale = 0.515 * height
    simple.SaveScreenshot(str(path), view)
    print(f"wrote {path}")


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    terrain = load_terrain()
    model, sunlit = fit(terrain, "elevation", 2.5), fit(terrain, "sunlight", 6)

    contours = simple.MFAContour(Input=model, ContourBy=ELEVATION, Isosurfaces=[400, 600, 800])
    graph = simple.MFARidgeValley(Input=model, Field=ELEVATION)
    crests = simple.MFARidgeValley(Input=model, Field=ELEVATION, Valleys=0, PseudoRidges=0,
                                   PseudoValleys=0, MinimumLength=0.07)
    jacobi = simple.MFAJacobiSet(Input=model, FieldF=ELEVATION, SecondInput=sunlit,
                                 FieldG=["POINTS", "sunlight"])
    for name, curves in (("contours", contours), ("ridge_valley", graph), ("crests", crests),
                         ("jacobi_set", jacobi)):
        save(name, curves, folder)
    picture(terrain, [contours, crests], folder / "crests.png")
    picture(terrain, [graph], folder / "ridge_valley.png")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
