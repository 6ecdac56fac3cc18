set(classes
  vtkMFAAlgorithm vtkMFAContour vtkMFACriticalPoints vtkMFACurveFilter vtkMFAFit vtkMFAJacobiSet
  vtkMFAMeasureCurves vtkMFAMorseSmale vtkMFAReader vtkMFARidgeValley vtkMFASample
  vtkMFASyntheticModel)
set(sources
  Common/Arrays Common/Joined Common/Memory Common/ModelFormat Common/Spline
  Pipeline/Blocks Pipeline/Extents Pipeline/Gather Pipeline/Job Pipeline/Messages Pipeline/Parcels
  Pipeline/Ranks
  Domains/Assemble Domains/Contacts Domains/Curvilinear Domains/Flatten Domains/Join Domains/Piece
  Domains/Straight
  Input/Fields Input/Fitting Input/ModelReader Input/Portion Input/Samples Input/Sampling
  Input/Selection
  Output/Carry Output/Complex Output/Curves Output/Grids Output/Longitudes Output/ModelWriter
  Output/Seams Output/Surfaces Output/Totals)
list(TRANSFORM sources APPEND .cxx)

# Static, so that the plugin is one file that loads from anywhere.
vtk_module_add_module(MFATopology::Filters FORCE_STATIC CLASSES ${classes} SOURCES ${sources})
vtk_module_link(MFATopology::Filters PRIVATE mfa_core TBB::tbb)
vtk_module_compile_options(MFATopology::Filters PRIVATE ${MFA_WARNINGS})
