"""Graded meshes, height fields, and meshes that are one cell thick."""
import harness
import numpy as np
import oracle
from grids import as_mesh, centres, curvilinear, filled, rectilinear, triangulated
from oracle import array
from paraview import simple
from plugin import extraction, output, source


def scattered(seed, count):
    return np.random.default_rng(seed).uniform(-1, 1, (2, count))


def inner_extrema(data):
    """Leaves out the slivers along the hull, for which the fit promises nothing."""
    points = output(simple.MFACriticalPoints(Input=data))
    if not points.GetNumberOfPoints():
        return [0, 0]
    types = array(points, "NodeType")[abs(oracle.points(points)).max(1) < 0.98]
    return [int((types == k).sum()) for k in (1, 3)]


class Meshes(harness.Test):
    def test_a_graded_mesh_keeps_its_fine_detail(self):
        angle, radius = np.meshgrid(np.linspace(0, 2 * np.pi, 65), np.geomspace(1e-3, 10, 90))
        mesh = as_mesh(
            filled(curvilinear(3 + radius * np.cos(angle), radius * np.sin(angle)),
                   f=np.log10(radius)))
        circles = output(simple.MFAContour(Input=source(mesh), Isosurfaces=[-2.5, -2, -1, 0, 0.5]))
        self.assert_counts(circles, 5, 5)
        self.assert_close(np.log10(np.linalg.norm(oracle.points(circles) - [3, 0, 0], axis=1)),
                          array(circles, "f"), 2e-3)

    def test_a_mesh_gets_no_extrema_that_it_lacks(self):
        shapes = {
            "two hills": (lambda x, y: np.exp(-9 * ((x - 0.4) ** 2 + y * y)) + np.exp(-12 * (
                (x + 0.4) ** 2 + (y - 0.1) ** 2)), 2),
            "cone": (lambda x, y: -np.hypot(x, y), 1),
            "cusp": (lambda x, y: 1 / (0.02 + np.hypot(x, y)), 1),
            "front": (lambda x, y: np.tanh(15 * (x + 0.4 * y)) + 0.3 * x + 0.1 * y, 0)
        }
        for seed, count in enumerate((500, 2000, 6000)):
            x, y = scattered(seed, count)
            for graded in (False, True):
                x, y = np.array([x, y]) * (np.maximum(abs(x), abs(y)) if graded else 1)
                for name, (f, maxima) in shapes.items():
                    with self.subTest(name, count=count, graded=graded):
                        mesh = source(filled(triangulated(x, y), f=f(x, y)))
                        self.assertEqual(inner_extrema(mesh), [0, maxima])

    def test_a_step_on_a_mesh_does_not_ring(self):
        x, y = scattered(3, 3000)
        step = source(filled(triangulated(x, y), f=1.0 * (np.hypot(x, y) < 0.5)))
        self.assert_counts(output(simple.MFAContour(Input=step, Isosurfaces=[1e-3, 0.5, 0.999])), 3,
                           3)
        values = array(output(simple.MFASample(Input=step)), "f")
        self.assert_close(values[np.isfinite(values)], 0.5, 0.5 + 1e-12)

    def test_curves_lie_on_a_height_field(self):
        x, y = scattered(4, 3000)
        for scale in (1, 2000):  # as metres over degrees are
            hill = triangulated(x, y, scale * np.exp(-2 * (x * x + 2 * y * y)))
            for on_cells in (False, True):
                f = x[oracle.vtk_to_numpy(hill.GetPolys().GetConnectivityArray())].reshape(
                    -1, 3).mean(1) if on_cells else x
                line = output(
                    simple.MFAContour(Input=source(filled(hill, on_cells, f=f)), Isosurfaces=[0.2],
                                      ContourBy=["CELLS" if on_cells else "POINTS", "f"]))
                self.assert_counts(line, 1, 0)
                x_, y_, z = oracle.points(line)[abs(oracle.points(line)[:, 1]) < 0.9].T
                self.assert_close(x_, 0.2, 1e-3)
                self.assert_close(z / scale, np.exp(-2 * (x_ * x_ + 2 * y_ * y_)), 0.01)

    def test_curves_run_to_the_outline_of_a_turned_channel(self):
        a, b = np.meshgrid(*[np.linspace(0, 1, 41)] * 2)
        for degrees, fit in zip((30, 7, 45, 61), ("Automatic", "Faithful") * 2):
            turn = np.exp(1j * np.radians(degrees))
            z = (a + 1j * b) * turn
            mesh = source(as_mesh(filled(curvilinear(z.real, z.imag), f=2 * b * (1 - b) * (1 + a))))
            lines = output(simple.MFAContour(Input=mesh, Isosurfaces=[0.01, 0.05, 0.1], Fit=fit))
            self.assert_counts(lines, 6, 0)
            ends = (oracle.points(lines) @ [1, 1j, 0] / turn)[array(lines, "NodeType") == 6]
            self.assert_close(np.sort(ends.real), np.repeat([0, 1], 6), 1e-6)
            self.assert_close(2 * ends.imag * (1 - ends.imag) * (1 + ends.real),
                              array(lines, "f")[array(lines, "NodeType") == 6], 4e-3)

    def test_curves_stop_at_a_step_in_a_mesh_of_squares(self):
        x, y = np.meshgrid(*[np.arange(21.0)] * 2)
        grid = source(filled(rectilinear(x[0], x[0], [0]), f=x - y, g=np.minimum(x, y)))
        step = simple.Threshold(Input=grid, Scalars=["POINTS", "g"], UpperThreshold=10)
        line = output(extraction("Contour", step, 3.3))
        self.assert_counts(line, 1, 0)
        self.assert_close(oracle.points(line)[:, 1].max(), 10, 1e-6)

    def test_a_boundary_layer_that_the_fit_cannot_follow_is_reported(self):
        angle, height = np.meshgrid(np.linspace(0, 2 * np.pi, 121), np.geomspace(1e-4, 10, 50))
        z = (1 + height) * np.exp(1j * angle)
        for f, is_resolved in ((np.tanh(height / 1e-3), False), (z.real, True)):
            output(extraction("Contour", source(as_mesh(filled(curvilinear(z.real, z.imag), f=f))),
                              0.5))
            self.assertEqual("too fine there" in self.messages(), not is_resolved)

    def test_a_mesh_cannot_be_made_periodic(self):
        x, y = scattered(5, 100)
        self.assert_refused(
            extraction("Contour", source(filled(triangulated(x, y), f=x)), Periodic="U"), "mesh")

    def test_data_one_cell_thick_is_flat(self):
        x = np.linspace(-1, 1, 31)
        z, y3, x3 = np.meshgrid([-1.5, 1.5], x, x, indexing="ij")
        bowl = x3 ** 2 + y3 ** 2
        slab, wedge = curvilinear(x3 + 0.1 * y3, y3, z), curvilinear(x3, y3, 0.03 * z * (y3 + 2))
        tilted = curvilinear(0.8 * x3 + 0.6 * z, y3, 0.8 * z - 0.6 * x3)
        for grid, normal in ((rectilinear(x, x, [-1.5, 1.5]), [0, 0, 1]), (slab, [0, 0, 1]),
                             (wedge, [0, 0, 1]), (tilted, [0.6, 0, 0.8])):
            filled(filled(grid, f=bowl), True, g=centres(bowl[0]))
            for data in (grid, as_mesh(grid)):
                for field in (["POINTS", "f"], ["CELLS", "g"]):
                    circle = output(
                        simple.MFAContour(Input=source(data), ContourBy=field, Isosurfaces=[0.5]))
                    self.assert_counts(circle, 1, 1)
                    self.assert_close(oracle.points(circle) @ normal, 0, 1e-6)
                    self.assert_close(abs(oracle.points(circle)[:, 1]).max(), np.sqrt(0.5), 5e-3)


harness.main()
