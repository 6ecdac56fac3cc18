"""The main job: the paper's three features and the Morse-Smale complex of Matplotlib's terrain,
and the Jacobi set of a vortex street. It also leaves the sample data of the manual in the folder.

    pvpython --no-mpi terrain.py [FOLDER]

The plugin must be on PV_PLUGIN_PATH, or installed from the .deb. Rendering needs an X server.
"""
import sys
import time
from pathlib import Path
from typing import Any

from paraview import simple

import sample_data

ELEVATION = ["POINTS", "elevation"]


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


def show(title: str, data: Any, name: str, *layers: Any) -> Any:
    view = simple.CreateView("RenderView", OrientationAxesVisibility=0, InteractionMode="2D",
                             UseColorPaletteForBackground=0, Background=[1, 1, 1])
    ground = simple.Show(data, view, Representation="Surface", Ambient=1, Diffuse=0)
    simple.ColorBy(ground, ("POINTS", name))
    low, high = data.PointData[name].GetRange()
    colours = simple.GetColorTransferFunction(name)
    colours.ColorSpace, colours.RGBPoints = "Lab", [low, 0.45, 0.58, 0.72, high, 1, 1, 0.95]
    for layer in layers:
        simple.Show(layer, view, LineWidth=2.5, PointSize=9)
    simple.Show(simple.Text(Text=title), view, WindowLocation="Upper Center", Color=[0, 0, 0],
                FontSize=22)
    simple.Render(view)
    _, width, _, height, *_ = data.GetDataInformation().GetBounds()
    margin = (0.07 if width < height else 0.04) * width
    centre = [width / 2, (height + margin) / 2]
    view.CameraFocalPoint, view.CameraPosition = [*centre, 0], [*centre, height]
    view.CameraParallelScale = 0.515 * (height + margin)
    return view


def picture(panels: dict[str, list[Any]], path: Path) -> None:
    """Four panels in a square, and a wide one below them."""
    layout = simple.CreateLayout("Terrain")
    layout.SplitVertical(0, 0.83)
    layout.SplitVertical(1, 0.5)
    for row in (3, 4):
        layout.SplitHorizontal(row, 0.5)
    for cell, (title, contents) in zip((7, 8, 9, 10, 2), panels.items()):
        layout.AssignView(cell, show(title, *contents).SMProxy)
    layout.SetSize(1060, 1400)
    simple.SaveScreenshot(str(path), layout, ImageResolution=[2120, 2800])
    print(f"wrote {path}")


def main(folder: Path) -> None:
    sample_data.write_all(folder)
    terrain, street = (simple.OpenDataFile(str(folder / f"{name}.vti"))
                       for name in ("terrain", "street"))
    model, sunlit = fit(terrain, "elevation", 6), fit(terrain, "sunlight", 12)

    contours = simple.MFAContour(Input=terrain, ContourBy=ELEVATION, Isosurfaces=[400, 600, 800])
    jacobi = simple.MFAJacobiSet(Input=model, FieldF=ELEVATION, SecondInput=sunlit,
                                 FieldG=["POINTS", "sunlight"], MinimumSignificance=0.15)
    ridges = simple.MFARidgeValley(Input=terrain, Field=ELEVATION, Valleys=0, PseudoRidges=0,
                                   PseudoValleys=0, Smoothing=3, MinimumSignificance=0.2)
    vortices = simple.MFAJacobiSet(Input=street, FieldF=["POINTS", "u"], FieldG=["POINTS", "v"],
                                   Smoothing=2, MinimumSignificance=0.3)
    for name, curves in (("contours", contours), ("jacobi_set", jacobi), ("ridge_valley", ridges),
                         ("vortices", vortices)):
        save(name, curves, folder)

    morse = simple.MFAMorseSmale(Input=terrain, Field=ELEVATION)
    took, points = update(morse), simple.OutputPort(morse, 1)
    print(f"morse_smale: {points.GetDataInformation().GetNumberOfPoints()} critical points, {took}")
    simple.SaveData(str(folder / "morse_smale.vtp"), morse, DataMode="Binary")
    ground = [terrain, "elevation"]
    picture({"Contours": [*ground, contours], "Crests": [*ground, ridges],
             "Jacobi set with the sunlight": [*ground, jacobi],
             "Morse-Smale complex": [*ground, morse, points],
             "Jacobi set of the velocity in a vortex street": [street, "speed", vortices]},
            folder / "features.png")


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
