"""The main job: the paper's three features and the Morse-Smale complex of Matplotlib's terrain.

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


def show(terrain: Any, title: str, layers: list[Any]) -> Any:
    view = simple.CreateView("RenderView", OrientationAxesVisibility=0, InteractionMode="2D",
                             UseColorPaletteForBackground=0, Background=[1, 1, 1])
    ground = simple.Show(terrain, view, Representation="Surface", Ambient=1, Diffuse=0)
    simple.ColorBy(ground, ELEVATION)
    colours = simple.GetColorTransferFunction("elevation")
    colours.ColorSpace, colours.RGBPoints = "Lab", [236, 0.45, 0.58, 0.72, 1076, 1, 1, 0.95]
    for layer in layers:
        simple.Show(layer, view, LineWidth=2.5, PointSize=9)
    simple.Show(simple.Text(Text=title), view, WindowLocation="Upper Center", Color=[0, 0, 0],
                FontSize=22)
    simple.Render(view)
    _, width, _, height, *_ = terrain.GetDataInformation().GetBounds()
    centre = [width / 2, 0.53 * height]
    view.CameraFocalPoint, view.CameraPosition = [*centre, 0], [*centre, height]
    view.CameraParallelScale = 0.545 * height
    return view


def picture(terrain: Any, panels: dict[str, list[Any]], path: Path) -> None:
    layout = simple.CreateLayout("Terrain")
    layout.SplitVertical(0, 0.5)
    for row in (1, 2):
        layout.SplitHorizontal(row, 0.5)
    for cell, (title, layers) in enumerate(panels.items(), 3):
        layout.AssignView(cell, show(terrain, title, layers).SMProxy)
    layout.SetSize(1060, 1180)
    simple.SaveScreenshot(str(path), layout, ImageResolution=[2120, 2360])
    print(f"wrote {path}")


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    terrain = load_terrain()
    model, sunlit = fit(terrain, "elevation", 2.5), fit(terrain, "sunlight", 6)

    contours = simple.MFAContour(Input=terrain, ContourBy=ELEVATION, Isosurfaces=[400, 600, 800])
    jacobi = simple.MFAJacobiSet(Input=model, FieldF=ELEVATION, SecondInput=sunlit,
                                 FieldG=["POINTS", "sunlight"])
    ridges = simple.MFARidgeValley(Input=model, Field=ELEVATION, PseudoRidges=0, PseudoValleys=0,
                                   MinimumLength=0.03)
    for name, curves in (("contours", contours), ("jacobi_set", jacobi), ("ridge_valley", ridges)):
        save(name, curves, folder)

    morse = simple.MFAMorseSmale(Input=terrain, Field=ELEVATION)
    took, points = update(morse), simple.OutputPort(morse, 1)
    print(f"morse_smale: {points.GetDataInformation().GetNumberOfPoints()} critical points, {took}")
    simple.SaveData(str(folder / "morse_smale.vtp"), morse, DataMode="Binary")
    picture(terrain, {"Contours": [contours], "Jacobi set with the sunlight": [jacobi],
                      "Ridges and valleys": [ridges], "Morse-Smale complex": [morse, points]},
            folder / "features.png")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
