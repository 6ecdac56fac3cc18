set(classes
  vtkMFAAlgorithm vtkMFAContour vtkMFACriticalPoints vtkMFACurveFilter vtkMFAFit vtkMFAJacobiSet
  vtkMFAMeasureCurves vtkMFAReader vtkMFARidgeValley vtkMFASample vtkMFASyntheticModel)
set(sources
  Common/Arrays Common/Memory Common/ModelFormat
  Pipeline/Blocks Pipeline/Extents Pipeline/Gather Pipeline/Job Pipeline/Messages Pipeline/Ranks
  Input/Fields Input/Fitting Input/ModelReader Input/Sampling Input/Selection
  Output/Carry Output/Curves Output/ModelWriter)
list(TRANSFORM sources APPEND .cxx)

# Static, so that the plugin is one file that loads from anywhere.
vtk_module_add_module(MFATopology::Filters FORCE_STATIC CLASSES ${classes} SOURCES ${sources})
vtk_module_link(MFATopology::Filters PRIVATE mfa_core TBB::tbb)
vtk_module_compile_options(MFATopology::Filters PRIVATE ${MFA_WARNINGS})
