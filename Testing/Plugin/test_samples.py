"""The default contour of a grid, which passes through its samples."""
import harness
import numpy as np
import oracle
from grids import curvilinear, filled, multiblock, on_sphere
from oracle import array
from paraview import simple
from plugin import extraction, output, raster, source
from scipy.ndimage import gaussian_filter


def contour(values, level, **properties):
    return output(extraction("Contour", source(raster(values)), level, **properties))


def rough(*shape, blur=1.0):
    values = gaussian_filter(np.random.default_rng(0).normal(size=shape), blur)
    return values / values.std()


def radii(side, dimension):
    offsets = np.mgrid[(slice(side),) * dimension] - (side / 2 - 0.3)
    return np.sqrt((offsets ** 2).sum(0))


class Sides(harness.Test):
    def test_thin_parts_of_a_mask_are_kept_and_narrow_gaps_stay_open(self):
        mask = np.zeros((9, 9, 20), np.uint8)
        mask[2:7, 2:7, 2:9] = mask[2:7, 2:7, 10:17] = 255
        self.assert_surface(contour(mask, 1), 2, 4)
        mask[4, 4, 9] = 255
        self.assert_surface(contour(mask, 254), 1, 2)

    def test_every_type_of_number_gives_the_same_curves(self):
        values = np.round(50 + 12 * rough(30, 40))
        wanted = oracle.points(contour(values, 55))
        for kind in "bBhHiIlLqQf":
            self.assert_close(oracle.points(contour(values.astype(kind), 55)), wanted, 0)

    def test_a_tie_has_the_topology_of_a_level_just_below(self):
        values = np.round(4 * rough(40, 50))
        tied = contour(values, 2)
        self.assert_counts(tied, *oracle.counts(contour(values, 2 - 1e-9)))
        self.assertTrue(array(tied, "Certified").all())

    def test_a_sea_has_a_coastline(self):
        coast = contour(np.maximum(0, 8 - radii(30, 2)), 0)
        self.assert_counts(coast, 1, 1)
        outside = np.hypot(*(oracle.points(coast)[:, :2] - 14.7).T) - 8
        self.assertTrue(outside.min() > -1e-6 and outside.max() < 2 ** 0.5)

    def test_a_level_at_the_value_of_a_pole_gives_one_loop_for_each_low_sector(self):
        for lat in (np.linspace(-90, 90, 46), np.arange(-88, 90, 4.0)):
            x, y, z = on_sphere(np.arange(0, 360, 4.0), lat)
            for order in (1, 2, 3):
                globe = source(filled(curvilinear(x, y, z), f=((x + 1j * y) ** order).imag))
                self.assert_counts(output(extraction("Contour", globe, 0)), order, order)

    def test_too_small_a_grid_for_the_other_fits_has_contours(self):
        self.assert_counts(contour(np.array([[0.0, 1], [1, 2]]), 0.5), 1, 0)


class Fits(harness.Test):
    def test_faithful_smoothing_and_tracing_take_the_other_filters_fit(self):
        data = source(raster(rough(30, 40)))
        for own, smoothing in (({"Fit": "Faithful"}, 0), ({"Method": "Tracing"}, 0), ({}, 2)):
            model = simple.MFAFit(Input=data, Smoothing=smoothing)
            direct, fitted = (output(extraction("Contour", each, 0.1, StepsPerSpan=2, **own,
                                                Smoothing=smoothing * (each is data)))
                              for each in (data, model))
            self.assert_close(oracle.points(direct), oracle.points(fitted), 1e-12)
            self.assertEqual("no effect on a model" in self.messages(), "Fit" in own)
            self.assertGreater(array(direct, "MFAMaxError")[0], 0.01)
        self.assertEqual(array(output(extraction("Contour", data, 0.1)), "MFAMaxError")[0], 0)

    def test_the_fit_can_be_changed_back_and_forth(self):
        proxy, sizes = extraction("Contour", source(raster(rough(30, 40))), 0.1), []
        for proxy.Fit in ("Automatic", "Faithful", "Automatic"):
            sizes.append(output(proxy).GetNumberOfPoints())
        self.assertTrue(sizes[0] == sizes[2] != sizes[1])

    def test_the_model_passes_through_the_samples_and_has_the_same_topology(self):
        for values, count in ((rough(30, 40), oracle.counts),
                              (rough(12, 13, 14), oracle.surface_counts)):
            model = simple.MFAFit(Input=source(raster(values)), Method="Interpolating")
            self.assert_close(array(output(simple.MFASample(Input=model, SamplingRatio=1)), "f"),
                              values.ravel(), 1e-13)
            self.assertEqual(count(output(extraction("Contour", model, 0.3, StepsPerSpan=1))),
                             count(contour(values, 0.3)))

    def test_the_model_cannot_be_smoothed(self):
        self.assert_refused(simple.MFAFit(Input=source(raster(rough(9, 9))), Method="Interpolating",
                                          Smoothing=2), "smooth")

    def test_curves_are_measured_on_the_fit_that_they_were_drawn_on(self):
        data = source(raster(rough(30, 40)))
        for fit in ("Automatic", "Faithful"):
            table = output(simple.MFAMeasureCurves(
                Input=data, Curves=extraction("Contour", data, 0.1, Fit=fit), Feature="Contour",
                FieldF=["POINTS", "f"], Isovalue=0.1))
            self.assertLess(table.GetColumnByName("MaxError").GetValue(0), 1e-11)


class Layers(harness.Test):
    def test_two_layers_that_differ_give_a_surface_along_any_axis(self):
        layers = np.stack([radii(20, 2), radii(20, 2) + 1])
        for axis in range(3):
            self.assert_surface(contour(np.moveaxis(layers, 0, axis), 6), 1, 0)

    def test_two_layers_that_agree_where_both_are_known_give_a_curve(self):
        layers = np.stack([radii(20, 2), np.float32(radii(20, 2))])
        layers[0, 0, 0] = np.nan
        self.assert_counts(contour(layers, 6), 1, 1)

    def test_blocks_of_two_layers_give_surfaces(self):
        blocks = [raster(np.stack([radii(20, 2), radii(20, 2) + 1])) for _ in range(2)]
        blocks[1].SetOrigin(40, 0, 0)
        for mesh in harness.leaves(output(extraction("Contour", source(multiblock(blocks)), 6))):
            self.assertEqual(oracle.surface_counts(mesh), (1, 0))


class Pictures(harness.Test):
    def test_segments_stay_near_their_curves_and_more_steps_bring_them_nearer(self):
        values = rough(260, 60, blur=2)
        fine = oracle.points(contour(values, 0.3, StepsPerSpan=16))
        self.assertLess(oracle.distances(fine, contour(values, 0.3)).max(), 0.1)
        self.assertLess(oracle.distances(fine, contour(values, 0.3, StepsPerSpan=8)).max(), 0.03)

    def test_the_outline_of_a_label_has_no_more_points_than_contours(self):
        label = np.uint8(radii(30, 2) < 9)
        crossed = sum((np.diff(label, axis=a) != 0).sum() for a in (0, 1))
        self.assertEqual(contour(label, 0.5).GetNumberOfPoints(), crossed)

    def test_a_label_volume_is_lit_as_the_smooth_body_also_where_it_is_cut(self):
        def degrees_off(mesh):
            outward = oracle.points(mesh) - 19.7
            cosines = (array(mesh, "Normals") * outward).sum(1) / np.linalg.norm(outward, axis=1)
            return np.degrees(np.arccos(np.minimum(cosines, 1))).mean()

        ball = np.float32(radii(40, 3) < 14)
        cut = np.where(np.arange(40) > 24, np.nan, ball)
        theirs = degrees_off(output(simple.Contour(Input=source(raster(ball)), Isosurfaces=[0.5])))
        for values in (ball, ball[:, :, :25], cut):
            self.assertLess(degrees_off(contour(values, 0.5)), theirs / 2)

    def test_a_thin_plate_beside_a_body_is_lit_from_its_own_side(self):
        values = np.zeros((12, 12, 16))
        values[:, :, :6] = values[:, :, 7] = 1
        mesh = contour(values, 0.5)
        x = oracle.points(mesh)[:, 0]
        self.assert_close(array(mesh, "Normals")[:, 0], np.where(abs(x - 6.5) < 0.1, -1, 1), 1e-9)


harness.main()
