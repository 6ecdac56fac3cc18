"""Volumes through every filter, from each kind of grid."""
import harness
import numpy as np
import oracle
import plugin
from grids import curvilinear, filled, multiblock, rectilinear
from oracle import Spline, array, even_knots
from paraview import simple
from plugin import extraction, output, source

X, Y, Z = np.linspace(-1, 1, 17), np.linspace(-1.2, 1, 19), np.linspace(-1, 1.4, 21)


def ball(x, y, z):
    return x * x + y * y + z * z


def plane(x, y, z):
    return x + 2 * y - 3 * z


def places(grid, on_cells):
    if not on_cells:
        return oracle.points(grid).T
    return oracle.points(output(simple.CellCenters(Input=source(grid)))).T


def grids():
    turned = plugin.image(X, Y, Z)
    turned.SetDirectionMatrix(0, 1, 0, 1, 0, 0, 0, 0, 1)
    turned.SetOrigin(-1.2, -1, -1)
    z, y, x = np.meshgrid(Z, Y, X, indexing="ij")
    return [plugin.image(X, Y, Z), turned, rectilinear(X[::-1], Y + 0.1 * Y ** 2, Z),
            curvilinear(x + 0.2 * y * y, y, z + 0.1 * x)]


class Isosurfaces(harness.Test):
    def test_every_kind_of_grid_gives_a_sphere_with_the_other_arrays(self):
        for on_cells in (False, True):
            for grid in grids():
                with self.subTest(grid.GetClassName(), on_cells=on_cells):
                    at = places(grid, on_cells)
                    filled(grid, on_cells, f=ball(*at), g=plane(*at))
                    mesh = output(simple.MFAContour(Input=source(grid), Isosurfaces=[0.36],
                                                    ContourBy=["CELLS" if on_cells else "POINTS",
                                                               "f"]))
                    self.assert_surface(mesh, 1, 2)
                    xyz = oracle.points(mesh)
                    self.assert_close(np.linalg.norm(xyz, axis=1), 0.6, 1e-4)
                    self.assert_close(array(mesh, "Normals"), -xyz / 0.6, 1e-3)
                    self.assert_close(array(mesh, "g"), plane(*xyz.T), 0.45 if on_cells else 2e-3)
                    a, b, c = xyz[oracle.triangles(mesh)].transpose(1, 0, 2)
                    self.assert_close((np.cross(a, b) * c).sum() / 6, -4 * np.pi / 3 * 0.216, 2e-3)

    def test_a_models_points_and_normals_are_the_splines(self):
        knots = [even_knots(0.0, n, n, p) for n, p in ((9, 3), (4, 4), (5, 2))]
        f, g = (Spline(knots, [3, 4, 2], np.random.default_rng(seed).normal(size=(12, 8, 7)))
                for seed in (1, 2))
        contour = extraction("Contour", plugin.model(f=f, g=g), StepsPerSpan=2)
        contour.Isosurfaces = [0.3, -0.2]
        mesh = output(contour)
        xyz, faces = oracle.points(mesh), oracle.triangles(mesh)
        self.assert_surface(mesh, *oracle.surface_counts(mesh))
        self.assert_close(f.in_volume(xyz), array(mesh, "f"), 1e-12)
        self.assert_close(g.in_volume(xyz), array(mesh, "g"), 1e-12)
        slope = np.transpose([f.in_volume(xyz, order) for order in np.eye(3, dtype=int)])
        self.assert_close(array(mesh, "Normals"), -slope / np.linalg.norm(slope, axis=1)[:, None],
                          1e-10)
        self.assertEqual(mesh.GetPointData().GetNormals().GetName(), "Normals")
        self.assert_close(array(mesh, "Isovalue"), array(mesh, "f")[faces[:, 0]], 0)
        on_border = ((xyz < 1e-12) | (xyz > np.array([9, 4, 5]) - 1e-12)).any(1)
        np.testing.assert_array_equal(array(mesh, "NodeType"), 6 * on_border)
        self.assertTrue(array(mesh, "Certified").all())
        self.assertEqual(array(mesh, "MaxError")[0], array(mesh, "Residual").max())
        self.assertEqual(array(mesh, "ComponentId").max() + 1, array(mesh, "NumberOfComponents")[0])

    def test_the_wavelet_works_with_all_defaults(self):
        wavelet = simple.Wavelet()
        wavelet.UpdatePipeline()
        ours = simple.MFAContour(Input=wavelet)
        middle = np.mean(wavelet.PointData["RTData"].GetRange())
        self.assert_close(ours.Isosurfaces[0], middle, 1e-4)
        probed = output(simple.ResampleWithDataset(SourceDataArrays=wavelet, DestinationMesh=ours))
        self.assertLess(np.median(abs(array(probed, "RTData") - ours.Isosurfaces[0])), 2.5)
        self.assertEqual(array(output(ours), "UndecidedCells")[0], 0)

    def test_a_surface_ends_at_missing_samples_also_through_a_saved_model(self):
        grid = source(plugin.image(
            X, Y, Z, f=lambda x, y, z: np.where(z > 0.1, np.nan, ball(x, y, z))))
        saved = [simple.OpenDataFile(self.save(f"{method}.vts",
                                               simple.MFAFit(Input=grid, Method=method)))
                 for method in ("Faithful", "LeastSquares")]
        for data in (grid, *saved):
            mesh = output(extraction("Contour", data, 0.36))
            self.assert_surface(mesh, 1, 1)
            self.assert_close(oracle.points(mesh)[array(mesh, "NodeType") == 6, 2], 0.14, 1e-12)

    def test_a_volume_of_three_layers_takes_a_lower_degree(self):
        grid = source(plugin.image(X, Y, np.linspace(-0.1, 0.1, 3), f=ball))
        self.assert_surface(output(extraction("Contour", grid, 0.36)), 1, 0)

    def test_what_is_undecided_is_said(self):
        cone = plugin.image(X, X, X, f=lambda x, y, z: x * x + y * y - z * z)
        self.assert_surface(output(extraction("Contour", source(cone), 0)), 2, 2)
        mesh = output(extraction("Contour", source(cone), 0, Fit="Faithful"))
        self.assert_said("Warning", "Undecided cells")
        self.assertFalse(array(mesh, "Certified").all())
        output(extraction("Contour", source(cone), 7))
        self.assert_said("Warning", "no contour at 7")

    def test_a_ring_closes_also_through_a_saved_model(self):
        z, angle, r = np.meshgrid(X, np.linspace(0, 2 * np.pi, 33), 2 + X, indexing="ij")
        ring = filled(curvilinear(r * np.cos(angle), r * np.sin(angle), z), f=r)
        saved = simple.OpenDataFile(self.save("ring.vts", simple.MFAFit(Input=source(ring))))
        self.assertEqual(array(output(saved), "MFAFormat")[0], 3)
        for data in (source(ring), saved):
            self.assert_surface(output(extraction("Contour", data, 2.1)), 1, 0)
        self.assert_surface(output(extraction("Contour", source(ring), 2.1, Periodic="Off")), 1, 1)

    def test_blocks_that_touch_are_one_volume_unless_they_are_models(self):
        halves = [plugin.image(x, Y, Z, f=ball) for x in (X[:8], X[7:])]
        z, y, x = np.meshgrid(Z, Y, X, indexing="ij")
        xyz = np.array([x + 0.2 * y * y, y, z])
        bent = [filled(curvilinear(*at), f=ball(*at)) for at in (xyz[..., :9], xyz[..., 8:])]
        for blocks in (halves, bent):
            data = source(multiblock(blocks))
            self.assert_surface(*harness.leaves(output(extraction("Contour", data, 0.36))), 1, 2)
            low, = harness.leaves(output(simple.MFACriticalPoints(Input=data)))
            self.assert_close(oracle.points(low), [[0, 0, 0]], 1e-3)
        apart = output(extraction("Contour", simple.MFAFit(Input=data, JoinBlocks=0), 0.36))
        self.assertEqual(array(apart, "NumberOfComponents")[0], 2)
        self.assert_said("Warning", "isosurfaces end at the seams")

    def test_blocks_apart_are_counted_together(self):
        blocks = [plugin.image(X + shift, Y, Z, f=lambda x, y, z: ball(x - shift, y, z))
                  for shift in (0, 3)]
        both = output(extraction("Contour", source(multiblock(blocks)), 0.36))
        self.assertEqual(array(both, "NumberOfComponents")[0], 2)
        self.assertEqual(array(both, "EulerCharacteristic")[0], 4)


class OtherFilters(harness.Test):
    def test_a_fit_takes_two_numbers_or_three(self):
        grid = source(plugin.image(X, Y, Z, f=ball))
        fit = simple.MFAFit(Input=grid, Degree=[2, 3, 5], Spans=[4, 5, 6])
        self.assertEqual(list(array(output(fit), "MFADegree")), [2, 3, 5])
        self.assertEqual(output(fit).GetExtent()[1::2], (5, 7, 10))
        self.assertEqual(array(output(fit), "MFAFormat")[0], 2)
        fit.Degree, fit.Spans = [2, 3], [4, 5]
        self.assertEqual(output(fit).GetExtent()[1::2], (5, 7, 3))
        fit.Degree = [2, 3, 4, 5]
        self.assert_refused(fit, "two numbers, or three")

    def test_samples_have_the_values_and_the_gradient(self):
        for grid in grids():
            model = simple.MFAFit(Input=source(filled(grid, f=ball(*places(grid, False)))))
            samples = output(simple.MFASample(Input=model, SamplingRatio=1, Gradient=1))
            self.assertEqual(samples.IsA("vtkImageData"), grid.IsA("vtkImageData"))
            xyz = oracle.points(samples)
            self.assert_close(array(samples, "f"), ball(*xyz.T), 1e-4)
            self.assert_close(array(samples, "f_Gradient"), 2 * xyz, 2e-3)
        self.assert_refused(simple.MFASample(Input=model, SamplingRatio=4096),
                            "lower SamplingRatio")

    def test_critical_points_have_four_kinds_and_three_eigenvalues(self):
        at = np.linspace(-0.5, 0.5 + np.pi, 30)
        grid = source(plugin.image(at, at, at, g=plane,
                                   f=lambda x, y, z: np.cos(x) + 2 * np.cos(y) + 3 * np.cos(z)))
        filter = simple.MFACriticalPoints(Input=grid, Field=["POINTS", "f"])
        found = output(filter)
        xyz = oracle.points(found)
        tops = xyz < 1
        self.assertEqual(len(xyz), 8)
        self.assert_close(xyz, np.pi * ~tops, 1e-4)
        self.assert_close(array(found, "MorseIndex"), tops.sum(1), 0)
        self.assert_close(array(found, "NodeType"), np.array([1, 2, 2, 3])[tops.sum(1)], 0)
        self.assert_close(array(found, "HessianEigenvalues"),
                          np.sort((1 - 2 * tops) * [1, 2, 3]), 1e-2)
        self.assert_close(array(found, "g"), plane(*xyz.T), 1e-12)
        filter.MinimumPersistence = 0.1
        self.assert_close(np.sort(array(output(filter), "Persistence")), [12, 12], 1e-3)

    def test_the_rest_ask_for_a_slice(self):
        grid = source(plugin.image(X, Y, Z, f=ball, g=plane))
        for data in (grid, simple.MFAFit(Input=grid)):
            for proxy in (extraction("JacobiSet", data), extraction("RidgeValley", data),
                          simple.MFAMeasureCurves(Input=data, Curves=simple.Line()),
                          extraction("Contour", data, 0.3, Method="Tracing")):
                self.assert_refused(proxy, "slice")
        with self.assertRaisesRegex(ValueError, "slice"):
            plugin.mfatopology.to_scipy(data)

    def test_a_part_of_a_model_is_refused(self):
        model = simple.MFAFit(Input=source(plugin.image(X, Y, Z, f=ball)))
        part = simple.ExtractSubset(Input=model)
        part.VOI = [0, 20, 0, 22, 5, 5]
        self.assert_refused(extraction("Contour", part, 0.3), "cropped")


harness.main()
