"""The optional libraries: xarray, PyVista, Matplotlib, pandas and GeoPandas."""
import subprocess
import sys

import mfatopology as mfa
import numpy as np
from support import BOWL, WAVES, X, Y, Test, needs


class Libraries(Test):
    def test_none_is_imported_with_the_package(self):
        script = "import sys; from mfatopology import *; fit([range(5)] * 5); print(*sys.modules)"
        loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
        self.assertFalse({"matplotlib", "pandas", "paraview", "vtkmodules", "xarray"} & set(loaded))

    @needs("xarray")
    def test_xarray_brings_its_coordinates_and_its_name(self):
        import xarray
        f = xarray.DataArray(BOWL, {"latitude": Y, "longitude": X}, name="z500")
        east, north = {"units": "degrees_east"}, {"units": "degrees_north"}
        x, y = np.meshgrid(X, Y)
        for each in (f, f.T, f.expand_dims("time"), f.isel(latitude=slice(None, None, -1)),
                     xarray.DataArray(BOWL.T, [("a", X, east), ("b", Y, north)], name="z500"),
                     xarray.DataArray(BOWL, {"nav_lon": (("j", "i"), x, east),
                                             "lat": (("j", "i"), y)}, ("j", "i"), "z500"),
                     f.to_dataset()):
            self.assert_circle(circle := mfa.contour(each, 1))
            self.assertIn("z500", circle.point_data)
        line = mfa.jacobi_set(f, (f.longitude + 0 * f).rename("g"))
        np.testing.assert_allclose(line.points[:, 1], 12.02)
        with self.assertRaisesRegex(ValueError, "g does not have the dimensions and the coord"):
            mfa.jacobi_set(f, f.assign_coords(longitude=X + 1).rename("g"))

    @needs("pyvista")
    def test_pyvista_grids_meshes_and_blocks_go_in_and_come_out(self):
        import pyvista
        grid = pyvista.RectilinearGrid(X, Y, [0])
        grid["f"], grid["x"] = BOWL.ravel(), grid.points[:, 0]
        halves = pyvista.MultiBlock([grid.cast_to_structured_grid().extract_subset(
            (a, a + 30, 0, 44, 0, 0)) for a in (0, 30)])
        for each in (grid, grid.cast_to_structured_grid(), grid.triangulate(), halves,
                     mfa.fit(grid).to_pyvista()):
            self.assert_circle(circle := mfa.contour(each, 1, field="f"))
            np.testing.assert_allclose(circle.point_data["x"], circle.points[:, 0], atol=1e-9)
        self.assertEqual((circle.to_pyvista().n_lines, circle.to_pyvista().active_scalars_name),
                         (1, "f"))
        self.assertEqual(mfa.measure_curves(grid, grid.contour([1], "f"), level=1)["Loops"], 1)
        apart = mfa.contour(pyvista.MultiBlock([grid, grid.translate((9, 0, 0))]), 1, field="f")
        self.assertEqual(sorted(round(apart.points[ids, 0].mean()) for ids in apart.lines), [1, 10])
        self.assertEqual(apart.field_data["NumberOfLoops"], 2)

    @needs("geopandas")
    def test_tables_have_the_arrays_of_points_and_of_cells(self):
        import geopandas
        crests, points = mfa.ridge_valley(WAVES, x=X, y=Y), mfa.critical_points(WAVES)
        frame = geopandas.GeoDataFrame.from_features(crests)
        np.testing.assert_allclose(frame.length, crests.to_dataframe(cells=True)["Length"], 1e-9)
        np.testing.assert_array_equal(geopandas.GeoDataFrame.from_features(points)["Persistence"],
                                      points.to_dataframe()["Persistence"])
        self.assertIn("HessianEigenvalues_1", points.to_dataframe())

    @needs("matplotlib")
    def test_plots_name_their_classes_and_take_matplotlibs_keywords(self):
        from matplotlib import pyplot
        self.addCleanup(pyplot.close, "all")
        found = mfa.morse_smale(WAVES, x=X, y=Y, basins=True)
        axes = found.plot(found.basins.plot(pyplot.figure().gca()))
        self.assertEqual(axes.get_legend_handles_labels()[1],
                         ["descending", "ascending", "minimum", "saddle", "maximum"])
        axes = mfa.contour(WAVES, [0, 0.5]).plot(pyplot.figure().gca(), "Isovalue", lw=3)
        self.assertEqual(set(axes.collections[0].get_array()), {0, 0.5})
        self.assertGreater(axes.get_xlim()[1], 59)
        pyplot.figure()
        self.assertEqual(mfa.contour(BOWL + Y[:, None, None], 11).plot().name, "3d")
        for number in pyplot.get_fignums():
            pyplot.figure(number).canvas.draw()
