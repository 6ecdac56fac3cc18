set(classes
  vtkMFAAlgorithm vtkMFAContour vtkMFACriticalPoints vtkMFACurveFilter vtkMFAFit vtkMFAJacobiSet
  vtkMFAMeasureCurves vtkMFAReader vtkMFARidgeValley vtkMFASample vtkMFASyntheticModel)
set(sources Arrays Blocks Carry Curves Extents Fields Fitting Gather Job Memory Messages ModelDataSet
  Ranks Sampling Selection)
list(TRANSFORM sources REPLACE ".+" "Private/\\0.cxx")

# Static, so that the plugin is one file that loads from anywhere.
vtk_module_add_module(MFATopology::Filters FORCE_STATIC CLASSES ${classes} SOURCES ${sources})
vtk_module_link(MFATopology::Filters PRIVATE mfa_core TBB::tbb)
vtk_module_compile_options(MFATopology::Filters PRIVATE ${MFA_WARNINGS})
