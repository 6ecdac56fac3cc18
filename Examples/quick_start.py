from paraview import simple

model = simple.MFASyntheticModel(Model="GaussianMixture")
ridges = simple.MFARidgeValley(Input=model, Field=["POINTS", "f"], StepsPerSpan=16)
simple.SaveData("ridges.vtp", ridges, DataMode="Binary")
print(ridges.FieldData["NumberOfLoops"].GetRange()[0], "loops")
