"""On several ranks, the plugin in Python must refuse, and output nothing."""
import sys

from paraview import simple

simple.LoadPlugin(sys.argv[1], remote=False, ns=vars(simple))
contour = simple.MFAContour(Input=simple.Wavelet(), Isosurfaces=[150])
contour.UpdatePipeline()
assert contour.GetDataInformation().GetNumberOfPoints() == 0
