#include "vtkMFASyntheticModel.h"

#include "Output/ModelWriter.h"

#include <vtkObjectFactory.h>
#include <vtkStructuredGrid.h>

vtkStandardNewMacro(vtkMFASyntheticModel);

vtkMFASyntheticModel::vtkMFASyntheticModel() : vtkMFAAlgorithm(VTK_STRUCTURED_GRID) {
  this->SetNumberOfInputPorts(0);
}

vtkSmartPointer<vtkDataObject> vtkMFASyntheticModel::Execute(vtkDataSet *, vtkDataSet *,
                                                             mfa::Job &) {
  const auto model =
      mfa::Create<mfa_model>(mfa_fit_synthetic, static_cast<mfa_synthetic>(this->Model));
  std::vector<std::string> names = {"f", "g"};
  names.resize(mfa_model_field_count(model.get()));
  return mfa::WriteModel(model.get(), names);
}
