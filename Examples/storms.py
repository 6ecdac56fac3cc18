"""Writes ten days of made-up weather as a time series, and draws the tracks of its lows.

    pvpython --no-mpi storms.py [folder]
"""
import sys
from pathlib import Path

import numpy as np
from paraview import simple
from scipy.ndimage import gaussian_filter
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

LAT, LON = np.mgrid[20:71, -100:21]
STEPS = 40  # of six hours
# Each low has its first step, its place then, its way in a step, and its depth in hectopascals.
LOWS = [(-6, -95, 32, 2.6, 0.25, 30), (1, -90, 58, 2.2, -0.4, 26), (8, -75, 30, 3.0, 0.5, 34),
        (12, -98, 46, 2.8, -0.1, 22), (19, -60, 27, 2.4, 0.3, 20), (22, -92, 36, 3.1, 0.35, 28)]


def pressure(step: int, weather: np.ndarray) -> np.ndarray:
    """Each low deepens and fills again over 28 steps, and curves towards the pole."""
    field = 1016 - 0.12 * (LAT - 20) + 1.2 * weather
    for first, lon, lat, east, north, depth in LOWS:
        age = np.clip(step - first, 0, 28)
        away = (LON - lon - east * age) ** 2 / 2 + (LAT - lat - north * age - age ** 2 / 45) ** 2
        field -= depth * np.sin(np.pi * age / 28) * np.exp(-away / 45)
    return np.asarray(field)


def write_series(folder: Path) -> list[str]:
    noise = gaussian_filter(np.random.default_rng(0).normal(size=(STEPS, *LAT.shape)), (3, 4, 6))
    names = [str(folder / f"pressure_{step}.vti") for step in range(STEPS)]
    for step, name in enumerate(names):
        image, writer = vtkImageData(), vtkXMLImageDataWriter()
        array = numpy_to_vtk(pressure(step, noise[step] / noise.std()).ravel(), deep=True)
        array.SetName("Pressure")
        image.SetDimensions(*LAT.shape[::-1], 1)
        image.SetOrigin(LON[0, 0], LAT[0, 0], 0)
        image.GetPointData().SetScalars(array)
        writer.SetInputData(image)
        writer.SetFileName(name)
        writer.SetDataModeToBinary()
        writer.Write()
    return names


folder = Path(sys.argv[1] if len(sys.argv) > 1 else "storms")
folder.mkdir(parents=True, exist_ok=True)
series = simple.OpenDataFile(write_series(folder))
tracks = simple.MFATracks(Input=series, Field=["POINTS", "Pressure"], Maxima=0,
                          MinimumPersistence=0.12, Metric="LongitudeLatitude")

view = simple.CreateView("RenderView", OrientationAxesVisibility=0, InteractionMode="2D",
                         UseColorPaletteForBackground=0, Background=[1, 1, 1], ViewSize=[1260, 560])
simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
simple.GetAnimationScene().AnimationTime = 20
simple.Show(series, view, Representation="Surface", Opacity=0.6, Ambient=1, Diffuse=0)
simple.Show(tracks, view, LineWidth=4)
axes = view.AxesGrid
axes.Visibility, axes.XTitle, axes.YTitle = 1, "Longitude", "Latitude"
axes.XTitleColor = axes.YTitleColor = axes.XLabelColor = axes.YLabelColor = axes.GridColor = [0] * 3
simple.Render(view)
view.CameraParallelScale = 31
simple.SaveScreenshot(str(folder / "tracks.jpg"), view)
print(f"There are {tracks.GetDataInformation().GetNumberOfCells()} tracks.")
