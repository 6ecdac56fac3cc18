"""Splines and graphs through SciPy alone, to check and to feed the plugin."""
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import gaussian_filter
from scipy.sparse import coo_matrix, diags
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree
from vtkmodules.util.numpy_support import vtk_to_numpy


def array(data, name):
    """A point, cell or field array of a data set."""
    for attributes in map(data.GetAttributesAsFieldData, (data.FIELD, data.POINT, data.CELL)):
        if attributes and attributes.HasArray(name):
            return vtk_to_numpy(attributes.GetArray(name))
    raise KeyError(name)


def points(data):
    if data.IsA("vtkPointSet"):
        return vtk_to_numpy(data.GetPoints().GetData())
    return np.array([data.GetPoint(k) for k in range(data.GetNumberOfPoints())])


def segments(curves):
    ids = vtk_to_numpy(curves.GetLines().GetConnectivityArray())
    inner = np.ones(len(ids), bool)
    inner[vtk_to_numpy(curves.GetLines().GetOffsetsArray())[:-1]] = False
    return np.c_[np.roll(ids, 1), ids][inner]


def distances(places, curves):
    """From each place to the curves, whose nearest segments are looked for by their middles."""
    start, end = points(curves)[segments(curves)].transpose(1, 0, 2)
    near = cKDTree((start + end) / 2).query(places, 12)[1]
    along, offset = (end - start)[near], places[:, None] - start[near]
    share = np.clip((along * offset).sum(2) / np.maximum((along ** 2).sum(2), 1e-300), 0, 1)
    return np.linalg.norm(offset - share[..., None] * along, axis=2).min(1)


def triangles(mesh):
    return vtk_to_numpy(mesh.GetPolys().GetConnectivityArray()).reshape(-1, 3)


def count_components(size, edges):
    graph = coo_matrix((np.ones(len(edges)), edges.T), (size, size))
    return connected_components(graph, directed=False)[0]


def counts(curves):
    """Components and loops."""
    size, edges = curves.GetNumberOfPoints(), segments(curves)
    components = count_components(size, edges)
    return components, len(edges) - size + components


def surface_counts(mesh):
    return triangle_counts(mesh.GetNumberOfPoints(), triangles(mesh))


def triangle_counts(size, faces):
    """Components and the Euler characteristic."""
    sides = np.sort(faces[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2))
    return count_components(size, sides), size - len(np.unique(sides @ [size, 1])) + len(faces)


def basis(knots, degree, at, order=0):
    """The sparse matrix from control values to a derivative at each place."""
    if order == 0:
        return BSpline.design_matrix(np.clip(at, knots[0], knots[-1]), knots, degree)
    gaps = knots[degree + 1:-1] - knots[1:-degree - 1]
    difference = diags([-1, 1], [0, 1], (len(gaps), len(gaps) + 1))
    return basis(knots[1:-1], degree - 1, at, order - 1) @ diags(degree / gaps) @ difference


def even_knots(low, high, spans, degree):
    return np.r_[[low] * degree, np.linspace(low, high, spans + 1), [high] * degree]


@dataclass
class Spline:
    """`values` is indexed by u, then v, and in a volume then w."""

    knots: list
    degrees: list
    values: np.ndarray

    @classmethod
    def of(cls, model, values):
        """From a model data set, and the name or the numbers of a point array."""
        degrees = list(map(int, array(model, "MFADegree")))
        knots = [array(model, f"MFAKnots{name}") for name in "UVW"[:len(degrees)]]
        values = array(model, values) if isinstance(values, str) else values
        return cls(knots, degrees,
                   values.reshape([len(t) - p - 1 for t, p in zip(knots, degrees)], order="F"))

    @classmethod
    def rough(cls, spans, seed):
        """A random field with about as much curve in a span as fits of real data have."""
        noise = np.random.default_rng(seed).standard_normal([n + 4 for n in spans])
        values = sum(width * gaussian_filter(noise, width) for width in (0.3, 1, 3))
        return cls([even_knots(0.0, float(n), n, 4) for n in spans], [4] * len(spans), values)

    @property
    def tck(self):
        return (*self.knots, self.values, *self.degrees)

    def matrices(self, at, orders):
        return map(basis, self.knots, self.degrees, at, orders)

    def __call__(self, u, v, *orders):
        along_u, along_v = self.matrices((u, v), orders or (0, 0))
        return np.asarray(along_v.multiply(along_u @ self.values).sum(1)).ravel()

    def in_volume(self, uvw, orders=(0, 0, 0)):
        u, v, w = (each.toarray() for each in self.matrices(np.transpose(uvw), orders))
        return np.einsum("njk,nj,nk->n", np.tensordot(u, self.values, 1), v, w)

    def on_grid(self, u, v, *orders):
        """Indexed by v, then u."""
        along_u, along_v = self.matrices((u, v), orders or (0, 0))
        return along_v @ (along_u @ self.values).T


def zero_function(feature, f, g=None, level=0.0):
    """h, from functions of the orders of a derivative."""
    if feature == "Contour":
        return f(0, 0) - level
    x, y = f(1, 0), f(0, 1)
    if feature == "JacobiSet":
        return x * g(0, 1) - y * g(1, 0)
    return 2 * ((x * x - y * y) * f(1, 1) + x * y * (f(0, 2) - f(2, 0)))
