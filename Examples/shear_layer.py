"""Draws the crests of a shear layer on an oblique plane, after MFA Slice and after Slice.

    pvpython --no-mpi shear_layer.py [picture]
"""
import sys
from typing import Any

import numpy as np
from paraview import simple
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

import mfatopology

ORIGIN, NORMAL = [6.3, 0.0, 1.5], [0.12, 0.25, 1.0]


def shear_layer() -> Any:
    """Two streams, between which a wavy layer rolls up into Stuart's vortices."""
    z, y, x = np.meshgrid(np.linspace(0, 3, 24), np.linspace(-3, 3, 48), np.linspace(0, 12.6, 64),
                          indexing="ij")
    y, x = y + 0.5 * np.sin(0.5 * x + z), 1.5 * x + 0.4 * np.sin(2 * z)
    velocity = np.stack([np.sinh(y), 0.2 * np.sin(x), 0 * z], -1)
    velocity /= (np.cosh(y) + 0.2 * np.cos(x))[..., None]
    image, array = vtkImageData(), numpy_to_vtk(velocity.reshape(-1, 3), deep=True)
    image.SetDimensions(64, 48, 24)
    image.SetOrigin(0, -3, 0)
    image.SetSpacing(12.6 / 63, 6 / 47, 3 / 23)
    array.SetName("Velocity")
    image.GetPointData().AddArray(array)
    return mfatopology.to_source(image)


flow = simple.Gradient(Input=shear_layer(), ScalarArray=["POINTS", "Velocity"], ComputeGradient=0,
                       ComputeVorticity=1)
smooth = simple.MFASlice(Input=flow, Origin=ORIGIN, Normal=NORMAL, Arrays=["Vorticity"])
linear = simple.Slice(Input=flow)
linear.SliceType.Origin, linear.SliceType.Normal = ORIGIN, NORMAL

layout = simple.CreateLayout()
layout.SplitHorizontal(0, 0.5)
field = ("POINTS", "Vorticity_Magnitude")
for cell, (title, plane) in enumerate({"MFA Slice": smooth, "Slice": linear}.items(), 1):
    crests = simple.MFARidgeValley(Input=plane, Field=[*field], Valleys=0, PseudoRidges=0,
                                   PseudoValleys=0)
    crests.UpdatePipeline()
    count = int(crests.FieldData["NumberOfComponents"].GetRange()[0])
    print(f"After {title}, there are {count} crests.")
    view = simple.CreateView("RenderView", OrientationAxesVisibility=0, InteractionMode="2D",
                             UseColorPaletteForBackground=0, Background=[1, 1, 1])
    layout.AssignView(cell, view.SMProxy)
    simple.ColorBy(simple.Show(smooth, view, Ambient=1, Diffuse=0), field)
    lines = simple.Show(crests, view, LineWidth=2.5, DiffuseColor=[0, 0, 0])
    lines.ColorArrayName = ["POINTS", ""]
    simple.Show(simple.Text(Text=f"After {title}: {count} crests"), view, Color=[0, 0, 0],
                FontSize=20, WindowLocation="Upper Center")
    simple.Render(view)
    view.CameraFocalPoint, view.CameraParallelScale = [ORIGIN[0], 0.3, ORIGIN[2]], 3.6
    view.CameraPosition = [*(np.array(view.CameraFocalPoint) + 20 * np.array(NORMAL))]
layout.SetSize(1400, 385)
simple.SaveScreenshot(sys.argv[1] if len(sys.argv) > 1 else "shear_layer.png", layout)
