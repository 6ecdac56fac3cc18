"""The filters behave as VTK's and ParaView's own do."""
import os

import harness
import numpy as np
import oracle
import plugin
from oracle import array
from paraview import simple
from plugin import extraction, output
from vtkmodules.vtkCommonCore import vtkInformation, vtkSMPTools, vtkStringArray
from vtkmodules.vtkCommonDataModel import vtkDataObject, vtkDataSetAttributes, vtkImageData
from vtkmodules.vtkFiltersCore import vtkAppendFilter

X = np.linspace(-1, 1, 21)


def bowl(x, y):
    return x * x + 2 * y * y


def slope(x, y):
    return x + 3 * y


def radii(curves):
    return bowl(*oracle.points(curves).T[:2])


class Threads(harness.Test):
    def test_vtks_limit_holds(self):
        """First of all, since oneTBB keeps its threads once it has made them."""
        ridges = extraction("RidgeValley", plugin.model(f=oracle.Spline.rough((60, 60), 0)))
        before = len(os.listdir("/proc/self/task"))
        vtkSMPTools.Initialize(1)
        output(ridges)
        self.assertEqual(len(os.listdir("/proc/self/task")), before)
        vtkSMPTools.Initialize(0)
        ridges.StepsPerSpan = 2
        output(ridges)
        self.assertEqual(
            len(os.listdir("/proc/self/task")) > before,
            len(os.sched_getaffinity(0)) > 1)


class VtkArrays(harness.Test):
    def test_each_way_to_choose_an_array_works(self):
        data = plugin.image(X, X, f=slope, g=bowl)
        data.GetPointData().SetActiveScalars("g")
        named = vtkInformation()
        named.Set(vtkDataObject.FIELD_ASSOCIATION(), 0)
        named.Set(vtkDataObject.FIELD_NAME(), "g")
        for choice in ((0, 0, 0, "g"), (0, 0, 0, vtkDataSetAttributes.SCALARS), (named,),
                       (0, 0, "vtkDataObject::FIELD_ASSOCIATION_POINTS", "g")):
            proxy = extraction("Contour", plugin.source(data), 0.25)
            algorithm = proxy.GetClientSideObject()
            algorithm.SetInputArrayToProcess(0, *choice)
            algorithm.Update()
            self.assert_close(radii(algorithm.GetOutputDataObject(0)), 0.25, 1e-12)

    def test_two_inputs_that_share_an_array_get_a_fit_each(self):
        small, large = plugin.image(X, X, f=bowl), vtkImageData()
        large.ShallowCopy(small)
        large.SetSpacing(1, 1, 1)
        large.SetOrigin(-10, -10, 0)
        small.GetPointData().GetArray("f").Modified()
        proxy = extraction("Contour", plugin.source(small), 0.25)
        algorithm = proxy.GetClientSideObject()
        for data, size in ((small, 0.25), (large, 25)):
            algorithm.SetInputDataObject(data)
            algorithm.Update()
            self.assert_close(radii(algorithm.GetOutputDataObject(0)), size, 1e-10)

    def test_other_arrays_and_field_data_come_along_unless_turned_off(self):
        grid = plugin.image(X, X, f=bowl, g=slope)
        x, y = (each.ravel() for each in np.meshgrid(X, X))
        plugin.with_arrays(grid, wind=np.c_[y, -x, 0 * x])
        grid.GetPointData().GetArray("wind").SetComponentName(1, "north")
        plugin.with_arrays(grid, True, column=np.tile(np.arange(20), 20))
        mesh = vtkAppendFilter()
        mesh.SetInputData(grid)
        mesh.Update()
        for data in (grid, mesh.GetOutput()):
            title = vtkStringArray()
            title.SetName("Title")
            title.InsertNextValue("run 7")
            data.GetFieldData().AddArray(title)
            contour = extraction("Contour", plugin.source(data), 0.2551)
            curves = output(contour)
            x, y, _ = oracle.points(curves).T
            self.assert_close(array(curves, "g"), slope(x, y), 1e-6)
            self.assert_close(array(curves, "wind"), np.c_[y, -x, 0 * x], 1e-6)
            self.assert_close(array(curves, "column"), 10 * x + 9.5, 0.5 + 1e-6)
            self.assertEqual(curves.GetPointData().GetArray("wind").GetComponentName(1), "north")
            self.assertEqual(curves.GetFieldData().GetAbstractArray("Title").GetValue(0), "run 7")
            contour.PassArrays = 0
            self.assertFalse(output(contour).GetPointData().HasArray("g"))
            self.assertFalse(output(contour).GetFieldData().HasArray("Title"))

    def test_a_models_other_fields_are_evaluated_and_its_knots_stay_behind(self):
        model = simple.MFAFit(
            Input=plugin.source(plugin.image(X, X, f=bowl, g=lambda x, y: x**3 + y + 2)))
        for proxy in (extraction("Contour", model,
                                 0.25), simple.MFACriticalPoints(Input=model, Field=["POINTS",
                                                                                     "f"])):
            x, y, _ = oracle.points(output(proxy)).T
            self.assert_close(array(output(proxy), "g"), x ** 3 + y + 2, 1e-12)
            self.assertFalse(output(proxy).GetFieldData().HasArray("MFAKnotsU"))


class WithParaViewsFilters(harness.Test):
    def test_warp_by_scalar_takes_the_field(self):
        data = plugin.source(plugin.image(X, X, g=slope, f=bowl))
        for proxy in (extraction("Contour", data, 0.25), extraction("RidgeValley", data),
                      simple.MFACriticalPoints(Input=data, Field=["POINTS", "f"])):
            proxy.UpdatePipeline()
            self.assertEqual(simple.WarpByScalar(Input=proxy).Scalars[1], "f")

    def test_plot_on_sorted_lines_follows_the_curves(self):
        contour = extraction("Contour", plugin.source(plugin.image(X, X, f=bowl, g=slope)), 0.25)
        line, = harness.leaves(output(simple.PlotOnSortedLines(Input=contour)))
        self.assertAlmostEqual(
            array(line, "arc_length").max(),
            array(output(contour), "Length")[0], 5)
        self.assert_close(array(line, "g"), slope(*oracle.points(line).T[:2]), 1e-6)

    def test_a_jacobi_set_of_two_models_needs_no_choice_of_arrays(self):
        f, g = (simple.MFAFit(Input=plugin.source(plugin.image(X, X, **field)))
                for field in ({"a": bowl}, {"b": slope}))
        f.UpdatePipeline()
        jacobi = simple.MFAJacobiSet(Input=f)
        self.assert_refused(jacobi, "only 'a'", "Second Input")
        jacobi.SecondInput = g
        x, y, _ = oracle.points(output(jacobi)).T
        self.assert_close(3 * x, 2 * y, 1e-12)


class Warnings(harness.Test):
    def test_a_warning_is_given_once_for_an_animation_and_each_by_itself(self):
        for step in range(3):
            values = bowl(*np.meshgrid(X, X))
            values[:3 + step, :4] = -9999
            self.save(f"step{step}.vti", plugin.source(plugin.image(X, X, f=values)))
        series = simple.OpenDataFile([str(self.folder / f"step{step}.vti") for step in range(3)])
        contour = extraction("Contour", series, 7)
        for time in range(3):
            output(contour, time)
        said = self.messages()
        self.assertEqual([said.count(each) for each in ("Warning", "ranges", "-9999 ")], [2, 1, 1],
                         said)
        contour.Isosurfaces = [8]
        output(contour, 2)
        self.assert_said("Warning", "no contour at 8")

    def test_a_level_that_another_block_has_is_not_out_of_range(self):
        blocks = [
            plugin.source(plugin.image(X, X, f=slope(*np.meshgrid(X, X)) + k)) for k in (0, 20)]
        self.assertEqual(
            array(output(extraction("Contour", simple.GroupDatasets(Input=blocks), 21)),
                  "NumberOfComponents")[0], 1)


harness.main()
