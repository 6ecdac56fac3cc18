#include "vtkMFAPlotEdges.h"

#include <vtkCompositeDataPipeline.h>
#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkTriangleFilter.h>

vtkStandardNewMacro(vtkMFAPlotEdges);

int vtkMFAPlotEdges::RequestData(vtkInformation *request, vtkInformationVector **inputs,
                                 vtkInformationVector *outputs) {
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]);
  if (!input->GetFieldData() || !input->GetFieldData()->HasArray("UndecidedCells")) // not ours
    return this->Superclass::RequestData(request, inputs, outputs);
  vtkNew<vtkTriangleFilter> split;
  split->SetExecutive(vtkNew<vtkCompositeDataPipeline>());
  auto copy = vtk::TakeSmartPointer(input->NewInstance());
  copy->ShallowCopy(input);
  split->SetInputDataObject(copy);
  split->Update();
  vtkNew<vtkInformationVector> segments;
  segments->SetNumberOfInformationObjects(1);
  segments->GetInformationObject(0)->Set(vtkDataObject::DATA_OBJECT(),
                                         split->GetOutputDataObject(0));
  vtkInformationVector *ports[] = {segments};
  return this->Superclass::RequestData(request, ports, outputs);
}
