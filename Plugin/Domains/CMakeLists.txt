vtk_module_add_module(MFATopology::Domains FORCE_STATIC
  CLASSES vtkSMMFAInputDomain vtkSMMFASecondFieldDomain)
vtk_module_compile_options(MFATopology::Domains PRIVATE ${MFA_WARNINGS})
