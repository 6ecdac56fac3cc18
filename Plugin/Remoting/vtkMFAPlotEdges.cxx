#include "vtkMFAPlotEdges.h"

#include <vtkCompositeDataPipeline.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkTriangleFilter.h>

vtkStandardNewMacro(vtkMFAPlotEdges);

int vtkMFAPlotEdges::RequestData(vtkInformation *request, vtkInformationVector **inputs,
                                 vtkInformationVector *outputs) {
  vtkNew<vtkTriangleFilter> split;
  split->SetExecutive(vtkNew<vtkCompositeDataPipeline>());
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]);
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
