"""Outside data: the MFA library's own files, real fields, and TTK's outputs."""
import json

import harness
import numpy as np
import oracle
from oracle import Spline, array
from paraview import simple
from plugin import SHARED, extraction, output

REFUSED = {"c_domain1d": "1D", "c_weights": "weights"}


def read(name):
    return simple.OpenDataFile(str(SHARED / "mfa/paper" / f"{name}.mfa"))


class LibraryFiles(harness.Test):
    def decode(self, reader, probe):
        """The position and all components, at a probe's parameters."""
        if "w" in probe.dtype.names:
            reader.SlicePosition = probe["w"]
        model = harness.leaves(output(reader))[int(probe["block"])]
        columns = dict(zip("xyz", oracle.points(model).T))
        for name in probe.dtype.names:
            if name.startswith("var"):
                whole, component = name.split("_")
                columns[name] = array(model, whole).reshape(model.GetNumberOfPoints(),
                                                            -1)[:, int(component)]
        return {name: Spline.of(model, values)([probe["u"]], [probe["v"]])[0]
                for name, values in columns.items() if name in probe.dtype.names}

    def test_each_matches_its_probes_or_is_refused_by_name(self):
        for path in sorted(SHARED.glob("mfa/*/*.mfa")):
            with self.subTest(path.name):
                reader = simple.OpenDataFile(str(path))
                if path.stem in REFUSED:
                    self.assert_refused(reader, REFUSED[path.stem])
                    continue
                probes = np.genfromtxt(path.with_suffix(".probes.csv"), delimiter=",", names=True)
                decoded = [self.decode(reader, probe) for probe in probes]
                for name in decoded[0]:
                    self.assert_close(
                        [each[name] for each in decoded], probes[name],
                        (1e-6 if "float" in path.stem or "overlays" in path.stem else 1e-12) *
                        abs(probes[name]).max())

    def test_a_whole_volume_matches_its_probes(self):
        path = SHARED / "mfa/variants/c_domain3d.mfa"
        model = output(simple.MFAReader(FileName=[str(path)], SliceAxis="None"))
        probes = np.genfromtxt(path.with_suffix(".probes.csv"), delimiter=",", names=True)
        for name, values in (*zip("xyz", oracle.points(model).T), ("var0_0", "var0")):
            found = Spline.of(model, values).in_volume(np.c_[probes["u"], probes["v"], probes["w"]])
            self.assert_close(found, probes[name], 1e-12 * abs(probes[name]).max())

    def test_the_papers_files_give_their_counts(self):
        for name, feature, level, *counts in [("sinc", "Contour", 0.33, 60, 40),
                                              ("sinc", "Contour", 0.79, 32, 28),
                                              ("schwefel", "Contour", 100, 39, 32),
                                              ("schwefel", "Contour", 500, 22, 21),
                                              ("gaussian_mixture", "RidgeValley", 0, 1, 2),
                                              ("climate", "RidgeValley", 0, 61, 736)]:
            self.assert_counts(output(extraction(feature, read(name), level, "var0")), *counts)
        for name, *counts in [("gaussian_pair", 2, 0), ("karman", 78, 52), ("isabel", 101, 65)]:
            jacobi = extraction("JacobiSet", read(f"{name}_f"), 0, "var0", "var0",
                                SecondInput=read(f"{name}_g"))
            self.assert_counts(output(jacobi), *counts)


class Fields(harness.Test):
    def check(self, reader, name, time=0):
        """The fit is close, and its curves have only plausible values."""
        model = simple.MFAFit(Input=reader, Arrays=[name])
        output(model, time)
        samples = array(output(reader, time), name)
        samples = samples[(abs(samples) < 1e19) & (samples != -9999)]
        low, high = float(samples.min()), float(samples.max())
        self.assertLessEqual(array(output(model, time), "MFARMSError")[0], 0.005 * (high - low))
        contour = output(extraction("Contour", model, float(samples.mean()), name), time)
        self.assertGreater(contour.GetNumberOfLines(), 0)
        values = array(output(extraction("RidgeValley", model, f=name), time), name)
        self.assert_close(values, (low + high) / 2, 0.65 * (high - low))
        self.assertNotRegex(self.messages(), "ERROR|cannot be met")

    def test_netcdf_files_flat_and_on_the_sphere(self):
        for file, name in (("era5_1995-07-14T12", "t2m"), ("storm_1996", "p"),
                           ("colorado_elev", "z"), ("ostia_monthly", "surface_temperature"),
                           ("sstanom.robinsonproj", "SST")):
            # On the sphere, the reader's points for SST change from run to run.
            for spherical in (0,) if name == "SST" else (0, 1):
                with self.subTest(file=file, spherical=spherical):
                    reader = simple.NetCDFReader(FileName=[str(SHARED / "fields" / f"{file}.nc")],
                                                 SphericalCoordinates=spherical)
                    if "ostia" in file:
                        reader.Dimensions = "(latitude, longitude)"
                    self.check(reader, name)

    def test_a_volume_and_its_slice(self):
        reader = simple.NetCDFReader(FileName=[str(SHARED / "fields/rectilinear_grid_3D.nc")],
                                     SphericalCoordinates=0)
        surface = output(extraction("Contour", reader, 260, "t"))
        self.assertGreater(surface.GetNumberOfPolys(), 0)
        self.assertEqual(array(surface, "UndecidedCells")[0], 0)
        cut = simple.Slice(Input=reader)
        cut.SliceType.Normal = [0, 0, 1]
        self.check(cut, "t")

    def test_the_wind_has_a_bubble_that_marching_cubes_misses(self):
        reader = simple.OpenDataFile(str(SHARED / "fields/isabel_volume.vti"))
        model = simple.MFAFit(Input=reader, Spans=[40, 40, 10])
        name = output(reader).GetPointData().GetScalars().GetName()
        f = Spline.of(output(model), name)
        spans = np.array([np.ptp(t) / (len(t) - 9) for t in f.knots])
        start = np.array([t[0] for t in f.knots])
        middle, half = np.array([36.4564, 12.1429, 4.3152]), np.array([0.064, 0.07, 0.046])
        cube = np.stack(np.meshgrid(*[np.linspace(-1, 1, 41)] * 3), -1).reshape(-1, 3)
        self.assertGreater(f.in_volume([start + middle * spans])[0], 15.001)
        shell = middle + half * cube[abs(cube).max(1) == 1]
        self.assertLess(f.in_volume(start + shell * spans).max(), 14.994)
        steps = np.stack(np.meshgrid(*[np.arange(-2, 3)] * 3), -1).reshape(-1, 3)
        for ratio in (9, 14, 19):
            nodes = (np.round(middle * ratio) + steps) / ratio
            inside = nodes[(abs(nodes - middle) <= half).all(1)]
            self.assertTrue(len(inside) == 0 or f.in_volume(start + inside * spans).max() < 15)
        for steps in (1, 6):
            self.assert_surface(output(extraction("Contour", model, 15, name, StepsPerSpan=steps)),
                                11, 8)

    def test_whole_numbered_terrain(self):
        self.check(simple.OpenDataFile(str(SHARED / "fields/jacksboro_fault_dem.vti")), "elevation")


class TTK(harness.Test):
    def test_its_outputs_are_counted_with_and_without_the_border(self):
        for name, wanted in json.loads((SHARED / "ttk/counts.json").read_text()).items():
            mesh, lines = (simple.OpenDataFile(str(SHARED / "ttk" / f"{name}_{part}.vtu"))
                           for part in ("input", "ttk_jacobi"))
            f, g = (["POINTS", each] for each in wanted["arrays"])
            for exclude, key in enumerate(("with_boundary", "without_boundary")):
                table = output(
                    simple.MFAMeasureCurves(Input=mesh, Curves=lines, Feature="JacobiSet", FieldF=f,
                                            FieldG=g, ExcludeBoundary=exclude))
                self.assertEqual(
                    [table.GetValueByName(0, column).ToInt() for column in ("Components", "Loops")],
                    [wanted[key]["components"], wanted[key]["loops"]])


harness.main(needs="mfa")
