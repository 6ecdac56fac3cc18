set(classes
  vtkMFAAlgorithm vtkMFAContour vtkMFACriticalPoints vtkMFACurveFilter vtkMFACurveTable vtkMFAFit
  vtkMFAGeoJSONWriter vtkMFAJacobiSet vtkMFAMeasureCurves vtkMFAMorseSmale vtkMFAReader
  vtkMFARidgeValley vtkMFASample vtkMFASlice vtkMFASyntheticModel vtkMFATracks)
set(sources
  Convert/Description Convert/Results
  Pipeline/Blocks Pipeline/Extents Pipeline/Input Pipeline/Messages Pipeline/Ranks Pipeline/Threads)
list(TRANSFORM sources APPEND .cxx)

# Static, so that the plugin is one file that loads from anywhere.
vtk_module_add_module(MFATopology::Filters FORCE_STATIC CLASSES ${classes} SOURCES ${sources})
vtk_module_link(MFATopology::Filters PRIVATE mfa_core TBB::tbb)
vtk_module_compile_options(MFATopology::Filters PRIVATE ${MFA_WARNINGS})
