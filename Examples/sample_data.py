"""Writes the data that the manual's examples open. It needs ParaView, but not the plugin.

    pvpython --no-mpi sample_data.py [FOLDER]

The terrain is the Jacksboro fault from Matplotlib's sample data. The rest is made from formulas.
"""
import sys
from pathlib import Path
from typing import Any, Iterator, Sequence

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOXML import vtkXMLImageDataWriter

METRES_PER_DEGREE = 111_200
# Each low has its first step, its place then, its way in a step, and its depth in hectopascals.
LOWS = [(-6, -95, 32, 2.6, 0.25, 30), (1, -90, 58, 2.2, -0.4, 26), (8, -75, 30, 3.0, 0.5, 34),
        (12, -98, 46, 2.8, -0.1, 22), (19, -60, 27, 2.4, 0.3, 20), (22, -92, 36, 3.1, 0.35, 28)]


def image(spacing: Sequence[float], origin: Sequence[float] = (0, 0, 0), **arrays: Any) -> Any:
    """Arrays are indexed [z, y, x], and then by component. The first is the active one."""
    data = vtkImageData()
    data.SetSpacing(*spacing)
    data.SetOrigin(*origin)
    for name, values in arrays.items():
        data.SetDimensions(*values.shape[2::-1])
        array = numpy_to_vtk(values.reshape(data.GetNumberOfPoints(), -1), deep=True)
        array.SetName(name)
        data.GetPointData().AddArray(array)
    data.GetPointData().SetActiveScalars(next(iter(arrays)))
    return data


def blurred(values: Any, widths: Sequence[float]) -> Any:
    waves = np.meshgrid(*(2 * np.pi * width * np.fft.fftfreq(count, 1)
                          for count, width in zip(values.shape, widths)), indexing="ij")
    return np.fft.ifftn(np.fft.fftn(values) * np.exp(-np.sum(np.square(waves), 0) / 2)).real


def terrain() -> Any:
    """Elevation in metres, and how squarely a low sun in the north-west meets the ground."""
    folder = Path("/usr/share/matplotlib/mpl-data")  # Debian has the data without Matplotlib too
    if not folder.is_dir():
        import matplotlib
        folder = Path(matplotlib.get_data_path())
    with np.load(folder / "sample_data/jacksboro_fault_dem.npz") as dem:
        elevation = dem["elevation"][::-1].astype(float)
        dy = float(dem["dy"]) * METRES_PER_DEGREE
        dx = float(dem["dx"]) * METRES_PER_DEGREE * np.cos(np.radians(dem["ymin"]))
    north, east = np.gradient(elevation, dy, dx)
    sunlight = (1 + east - north) / np.sqrt(3 * (1 + east ** 2 + north ** 2))
    return image((dx, dy, 1), elevation=elevation[None], sunlight=sunlight[None])


def street() -> Any:
    """The velocity of two rows of vortices that widen downstream, with some noise."""
    _, y, x = np.mgrid[:1, :72, :400]
    noise = np.random.default_rng(1).normal(size=(2, *x.shape))
    velocity = 1 + 0.004 * (noise[0] + 1j * noise[1])
    for k in range(-4, 18):
        side, offset = (-1) ** k, x - 18.5 - 28 * k + 1j * (y - 35.5 - (-1) ** k * (9 + 0.3 * k))
        core = 1 - np.exp(-abs(offset) ** 2 / (7.5 + 0.2 * k) ** 2)
        velocity -= 5j * side * core / offset.conj()
    return image((1, 1, 1), speed=abs(velocity), u=velocity.real, v=velocity.imag)


def crystal() -> Any:
    """A periodic unit cell, with channels through its middle and a closed pocket at its corner."""
    z, y, x = np.cos(2 * np.pi * np.mgrid[:24, :24, :24] / 24)
    return image([1 / 24] * 3, density=x + y + z - 5 * np.exp(1.2 * (x + y + z - 3)))


def web() -> Any:
    """Clusters of matter, each with a bent filament to its three nearest neighbours."""
    places = np.moveaxis(np.mgrid[:56, :56, :56], 0, -1)
    random = np.random.default_rng(3)
    clusters = np.reshape(places[12::16, 12::16, 12::16], (-1, 3)) + random.uniform(-5, 5, (27, 3))
    matter, share = np.zeros(places.shape[:3]), np.linspace(0, 1, 100)[:, None]
    np.add.at(matter, tuple(clusters.round().astype(int).T), random.uniform(5, 12, 27))
    nearest = np.linalg.norm(clusters[:, None] - clusters, axis=-1).argsort()[:, 1:4]
    for a, b in sorted({tuple(sorted((a, b))) for a, row in enumerate(nearest) for b in row}):
        bend = share * (1 - share) * random.normal(0, 5, 3)
        path = clusters[a] + share * (clusters[b] - clusters[a]) + bend
        np.add.at(matter, tuple(path.round().astype(int).T), random.uniform(0.1, 0.16))
    haze = blurred(random.normal(size=matter.shape), [2] * 3)
    return image((1, 1, 1), density=100 * blurred(matter, [2] * 3) + haze)


def shear_layer() -> Any:
    """Two streams, between which a wavy layer rolls up into Stuart's vortices."""
    z, y, x = np.meshgrid(np.linspace(0, 3, 24), np.linspace(-3, 3, 48), np.linspace(0, 12.6, 64),
                          indexing="ij")
    y, x = y + 0.5 * np.sin(0.5 * x + z), 1.5 * x + 0.4 * np.sin(2 * z)
    velocity = np.stack([np.sinh(y), 0.2 * np.sin(x), 0 * z], -1)
    velocity /= (np.cosh(y) + 0.2 * np.cos(x))[..., None]
    return image((12.6 / 63, 6 / 47, 3 / 23), (0, -3, 0), Velocity=velocity)


def weather() -> Iterator[Any]:
    """Ten days in steps of six hours. Each low deepens, fills again, and curves to the north."""
    lat, lon = np.mgrid[20:71, -100:21]
    noise = blurred(np.random.default_rng(1).normal(size=(40, *lat.shape)), (3, 4, 6))
    for step in range(40):
        pressure = 1016 - 0.12 * (lat - 20) + 0.8 * noise[step] / noise.std()
        for first, x, y, east, north, depth in LOWS:
            age = np.clip(step - first, 0, 28)
            away = (lon - x - east * age) ** 2 / 2 + (lat - y - north * age - age ** 2 / 45) ** 2
            pressure -= depth * np.sin(np.pi * age / 28) * np.exp(-away / 45)
        yield image((1, 1, 1), (-100, 20, 0), Pressure=pressure[None])


def write(data: Any, path: Path) -> None:
    writer = vtkXMLImageDataWriter()
    writer.SetInputData(data)
    writer.SetFileName(str(path))
    writer.SetDataModeToBinary()
    if not writer.Write():
        raise OSError(f"cannot write {path}")


def write_all(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for step, data in enumerate(weather()):
        write(data, folder / f"pressure_{step}.vti")
    for make in (street, crystal, web, shear_layer, terrain):
        write(make(), folder / f"{make.__name__}.vti")
    print(f"The sample data is in {folder}.")


if __name__ == "__main__":
    write_all(Path(sys.argv[1] if len(sys.argv) > 1 else "samples"))
