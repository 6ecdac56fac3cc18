"""Models that are smoothed or tampered with, and settings that have no effect."""
import harness
import numpy as np
import oracle
import plugin
from grids import as_mesh, curvilinear, filled, on_sphere
from oracle import array
from paraview import simple
from plugin import output
from vtkmodules.util.numpy_support import numpy_to_vtk

AXIS = np.linspace(0, 6, 61)
X, Y = np.meshgrid(AXIS, AXIS)
WAVES = np.sin(X) * np.cos(Y)


def fitted(data, **properties):
    return simple.MFAFit(Input=plugin.source(data), **properties)


def copy_of(model):
    copy = output(model).NewInstance()
    copy.DeepCopy(output(model))
    return copy


class Smoothing(harness.Test):
    def test_it_damps_a_wave_as_a_gaussian_does(self):
        model = fitted(plugin.image(AXIS, AXIS, f=np.sin(4 * X) * np.cos(4 * Y), g=X))
        for sigma in (0.5, 2):
            points = output(simple.MFACriticalPoints(Input=model, Smoothing=sigma))
            inner = (abs(oracle.points(points)[:, :2] - 3) < 2).all(1)
            summits = inner & (array(points, "NodeType") == 3)
            self.assert_close(array(points, "f")[summits], np.exp(-(0.4 * sigma) ** 2), 0.01)
            self.assert_close(array(points, "g"), oracle.points(points)[:, 0], 1e-9)

    def test_masks_seams_and_curved_grids_are_kept(self):
        holed = fitted(plugin.image(AXIS, AXIS, f=np.where(abs(X - 3) < 0.5, np.nan, Y)))
        lines = output(plugin.extraction("Contour", holed, 2, Smoothing=3))
        self.assert_counts(lines, 2, 0)
        self.assert_close(abs(oracle.points(lines)[:, 0] - 3).min(), 0.45, 0.06)
        x, y, z = on_sphere(np.linspace(0, 360, 73), np.linspace(-90, 90, 37))
        globe = fitted(filled(curvilinear(x, y, z), f=x))
        self.assert_counts(output(plugin.extraction("Contour", globe, 0.2, Smoothing=2)), 1, 1)
        box = fitted(plugin.image(AXIS, AXIS, f=Y + np.sin(X * np.pi / 3)), Periodic="U")
        self.assertEqual(
            array(output(plugin.extraction("Contour", box, 3, Smoothing=2)), "NumberOfLoops"), [1])

    def test_a_volume_and_a_second_fit(self):
        axis = np.linspace(-1, 1, 25)
        model = fitted(plugin.image(axis, axis, axis, f=lambda x, y, z: x * x + y * y + z * z
                                    + 0.3 * np.cos(18 * x) * np.cos(18 * y) * np.cos(18 * z)))
        smoothed = simple.MFAFit(Input=model, Smoothing=2)
        self.assert_surface(output(plugin.extraction("Contour", smoothed, 0.5)), 1, 2)
        self.assert_refused(plugin.extraction("Contour", model, 0.5, Smoothing=-1), "moothing")


class Tampering(harness.Test):
    def test_values_that_changed_sign_or_place_are_noticed_and_rounding_is_not(self):
        model = fitted(plugin.image(AXIS, AXIS, f=1e3 + WAVES, g=WAVES))
        for name, change, is_noticed in (("g", abs, True), ("g", np.negative, True),
                                         ("f", lambda a: np.roll(a, 7), True),
                                         ("f", np.float32, False), ("g", np.float32, False)):
            data = copy_of(model)
            array(data, name)[:] = change(array(data, name).copy())
            output(simple.MFACriticalPoints(Input=plugin.source(data), Field=["POINTS", name]))
            self.assertEqual("added or changed" in self.messages(), is_noticed)

    def test_a_lost_array_is_named_in_a_model_of_any_release(self):
        model = fitted(plugin.image(AXIS, AXIS, f=np.where(X + Y < 2, np.nan, WAVES)), Periodic="U")
        for lost in ("MFAMask0", "MFAFields", "MFAPeriodic"):
            for newer in ((), ("MFAContents", "MFASums")):
                data = copy_of(model)
                for name in (lost, *newer):
                    data.GetFieldData().RemoveArray(name)
                output(plugin.extraction("Contour", plugin.source(data), 0.3))
                self.assert_said("Warning", f"lost the array {lost}")


class Settings(harness.Test):
    def test_none_is_ignored_in_silence(self):
        image = plugin.image(AXIS, AXIS, f=WAVES)
        volume = plugin.image(*[AXIS[:9]] * 3, f=lambda x, y, z: x + y + z)
        for data, name, value in (
                (output(fitted(image)), "Periodic", "Globe"), (image, "Periodic", "Globe"),
                (as_mesh(image), "Periodic", "Globe"), (volume, "Periodic", "Globe"),
                (output(fitted(image)), "Fit", "Faithful"),
                (image, "Accuracy", 1e-3), (image, "ConnectionFactor", 3)):
            output(plugin.extraction("Contour", plugin.source(data), 0.5, **{name: value}))
            self.assert_said("Warning", name, "no effect")
        output(fitted(image, Method="Faithful", Spans=[9, 9]))
        self.assert_said("Warning", "Spans", "no effect")

    def test_a_symmetric_tensor_has_paraviews_names(self):
        image, stress = plugin.raster(X), numpy_to_vtk(np.outer(X, np.arange(1, 7)), deep=True)
        stress.SetName("stress")
        image.GetPointData().AddArray(stress)
        for factor, name in enumerate(("XX", "YY", "ZZ", "XY", "YZ", "XZ"), 1):
            line = output(plugin.extraction("Contour", plugin.source(image), 3, f=f"stress_{name}"))
            self.assert_close(oracle.points(line)[:, 0], 30 / factor, 1e-9)


harness.main()
