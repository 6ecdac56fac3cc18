"""Slices of volumes: ours, and what becomes of ParaView's."""
from pathlib import Path

import harness
import numpy as np
import oracle
import plugin
from grids import curvilinear, filled, multiblock, rectilinear
from oracle import array, points
from paraview import simple
from plugin import extraction, output

AXES = np.linspace(-3, 3, 49), np.linspace(-2, 2, 41), np.linspace(-1, 2, 25)
ORIGIN, NORMAL = np.array([0.2, -0.1, 0.43]), np.array([0.3, -0.5, 1])


def waves(x, y, z):
    return np.cos(1.3 * x + 0.2) + 1.1 * np.cos(1.1 * y + 0.3 * z) + 0.6 * np.sin(z + 0.5 * x)


def space(*axes):
    return np.meshgrid(*axes[::-1], indexing="ij")[::-1]


def cut(data, normal=NORMAL, origin=ORIGIN, **properties):
    return simple.MFASlice(Input=data, Origin=[*origin], Normal=[*normal], **properties)


def paraviews_cut(data, normal):
    plain = simple.Slice(Input=data)
    plain.SliceType.Origin, plain.SliceType.Normal = [*ORIGIN], [*normal]
    return plain


def samples_of(model):
    """The points that are not masked, and f there."""
    grids = harness.leaves(output(simple.MFASample(Input=model, SamplingRatio=3)))
    xyz = np.array([each.GetPoint(k) for each in grids for k in range(each.GetNumberOfPoints())])
    f = np.concatenate([array(each, "f") for each in grids])
    return xyz[np.isfinite(f)], f[np.isfinite(f)]


class Slices(harness.Test):
    def setUp(self):
        super().setUp()
        self.volume = plugin.source(plugin.image(*AXES, f=waves))

    def assert_on_plane(self, model, tolerance, normal=NORMAL):
        xyz, f = samples_of(model)
        self.assert_close((xyz - ORIGIN) @ normal, 0, 1e-9)
        self.assert_close(f, waves(*xyz.T), tolerance)
        return xyz

    def test_a_plane_across_an_axis_has_the_values_of_the_3d_spline(self):
        fit = simple.MFAFit(Input=self.volume)
        spline = oracle.Spline.of(output(fit), "f")
        for normal in np.eye(3):
            for data in (self.volume, fit):
                xyz, f = samples_of(cut(data, -2 * normal))
                self.assert_close((xyz - ORIGIN) @ normal, 0, 1e-12)
                bases = [oracle.basis(t, p, at[::97].clip(t[0], t[-1])).toarray()
                         for t, p, at in zip(spline.knots, spline.degrees, xyz.T)]
                self.assert_close(f[::97], np.einsum("ijk,ni,nj,nk->n", spline.values, *bases,
                                                     optimize=True), 1e-9)

    def test_an_oblique_plane_follows_the_field_to_the_volumes_sides(self):
        for normal in (NORMAL, np.array([1, 1, 1]), np.array([1, 0.01, 0])):
            model = cut(self.volume, normal)
            xyz = self.assert_on_plane(model, 0.004, normal)
            reach = np.array([xyz.min(0), xyz.max(0)]) - [[a[0] for a in AXES], [3, 2, 2]]
            self.assertLess((reach * [[-1], [1]]).max(), 0.15)
            self.assert_close(reach[:, 1], 0, 0.15)
            self.assertTrue(0 < array(output(model), "MFAMaxError")[0] < 0.004)

    def test_uneven_curved_and_split_volumes(self):
        uneven = [np.sinh(np.linspace(*np.arcsinh(a[[0, -1]]), len(a))) for a in AXES]
        x, y, z = space(*AXES)
        bent = x + 0.2 * np.sin(y), y + 0.1 * x, z + 0.05 * x * y
        halves = [plugin.image(a, *AXES[1:], f=waves) for a in (AXES[0][:25], AXES[0][24:])]
        for data in (filled(rectilinear(*uneven), f=waves(*space(*uneven))),
                     filled(curvilinear(*bent), f=waves(*bent)), multiblock(halves)):
            xyz = self.assert_on_plane(cut(plugin.source(data)), 0.02)
            self.assertGreater(np.ptp(xyz[:, 0]), 5.5)

    def test_missing_data_stays_missing(self):
        def holed(x, y, z):
            return np.where(np.hypot(x, y) < 0.8, 77, waves(x, y, z))

        for normal in (NORMAL, np.array([0, 0, 1])):
            model = cut(plugin.source(plugin.image(*AXES, f=holed)), normal, MissingValue=[77])
            xyz = self.assert_on_plane(model, 0.05, normal)
            self.assert_close(np.hypot(*xyz.T[:2]).min(), 0.85, 0.15)

    def test_a_moved_plane_gives_what_a_new_filter_gives(self):
        model = cut(self.volume, [0, 1, 0])
        output(model)
        model.Normal = [*NORMAL]
        self.assert_close(array(output(model), "f"), array(output(cut(self.volume)), "f"), 0)

    def test_a_straight_crest_is_one_arc(self):
        data = plugin.source(plugin.image(*AXES, f=lambda x, y, z: 0.1 * x - (y - 0.3 * z) ** 2))
        crests = output(extraction("RidgeValley", cut(data)))
        self.assert_counts(crests, 1, 0)

    def test_bad_planes_and_inputs_are_named(self):
        self.assert_refused(cut(self.volume, [0, 0, 0]), "Normal")
        self.assert_refused(cut(plugin.source(plugin.image(*AXES[:2], f=np.hypot))), "volume")
        for normal in (NORMAL, [0, 0, 1]):
            self.assertEqual(output(cut(self.volume, normal, [0, 0, 50])).GetNumberOfPoints(), 0)
            self.assert_said("Warning", "misses")
        self.assert_refused(extraction("RidgeValley", self.volume), "MFA Slice")

    def test_paraviews_oblique_slice_gets_a_warning_and_its_true_resolution(self):
        plain = paraviews_cut(self.volume, NORMAL)
        self.assertLess(output(simple.MFAFit(Input=plain)).GetNumberOfPoints(), 4 * 49 * 41)
        self.assert_said("Warning", "MFA Slice")
        xyz = points(output(extraction("Contour", plain, 0.5)))
        self.assert_close(waves(*xyz.T), 0.5, 0.05)
        self.messages()

    def test_a_sliced_control_net_is_refused(self):
        fit = simple.MFAFit(Input=self.volume, Spans=[6, 5, 4])
        stored = simple.OpenDataFile(str(Path(__file__).parent / "Stored/format_2_volume.vts"))
        saved = simple.OpenDataFile(self.save("cut.vtp", paraviews_cut(fit, NORMAL)))
        with_knots = simple.AppendDatasets(Input=stored)  # as ParaView 5.13's Slice leaves them
        for plain in (paraviews_cut(fit, [0, 0, 1]), saved, simple.Slice(Input=stored), with_knots):
            self.assert_refused(simple.MFAFit(Input=plain), "MFA Slice")


harness.main()
