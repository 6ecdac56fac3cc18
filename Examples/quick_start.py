from paraview import simple

grid = simple.Wavelet()
surface = simple.MFAContour(Input=grid, ContourBy=["POINTS", "RTData"], Isosurfaces=[200])
simple.SaveData("surface.vtp", surface, DataMode="Binary")
print(surface.FieldData["NumberOfComponents"].GetRange()[0], "components")
