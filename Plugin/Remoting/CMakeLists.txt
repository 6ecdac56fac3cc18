vtk_module_add_module(MFATopology::Remoting FORCE_STATIC
  CLASSES vtkMFAFieldRepresentation vtkMFAPlotEdges vtkMFASeriesReader vtkPVMFARangeInformation
          vtkSMMFAInputDomain vtkSMMFARangeDomain vtkSMMFASecondFieldDomain)
vtk_module_compile_options(MFATopology::Remoting PRIVATE ${MFA_WARNINGS})
