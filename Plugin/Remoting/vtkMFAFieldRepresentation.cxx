#include "vtkMFAFieldRepresentation.h"

#include "vtkMFASample.h"

#include <vtkCommunicator.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkMultiProcessController.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

vtkStandardNewMacro(vtkMFAFieldRepresentation);

namespace {

// Of the models among some data sets: the control points of surfaces, and those of volumes.
using Sizes = std::array<double, 2>;

// False unless it is a model.
bool AddSize(vtkDataObject *data, Sizes &sizes) {
  const bool model = data->GetFieldData()->HasArray("MFADegree");
  sizes[data->GetFieldData()->HasArray("MFAKnotsW") != 0] +=
      model ? static_cast<double>(data->GetNumberOfElements(vtkDataObject::POINT)) : 0;
  return model;
}

// About a sample for each pixel of a view. A volume's inside must be sampled too, so it gets fewer.
int RatioFor(const Sizes &sizes) {
  constexpr double onSurfaces = 5e5, inVolumes = 4e6, most = 32;
  return static_cast<int>(std::clamp(
      std::min(std::sqrt(onSurfaces / sizes[0]), std::cbrt(inVolumes / sizes[1])), 1.0, most));
}

// A vector variable's components are sampled one by one.
void AddVectors(vtkPointData *model, vtkPointData *samples) {
  for (int k = 0; k < model->GetNumberOfArrays(); k++) {
    vtkDataArray *array = model->GetArray(k);
    if (!array || !array->GetName() || samples->HasArray(array->GetName()))
      continue;
    vtkNew<vtkDoubleArray> vectors;
    vectors->SetName(array->GetName());
    vectors->SetNumberOfComponents(array->GetNumberOfComponents());
    vectors->SetNumberOfTuples(samples->GetNumberOfTuples());
    int found = 0;
    for (int c = 0; c < array->GetNumberOfComponents(); c++)
      if (vtkDataArray *part =
              samples->GetArray((array->GetName() + ("_" + std::to_string(c))).c_str())) {
        vectors->CopyComponent(c, part, 0);
        found++;
      }
    if (found == array->GetNumberOfComponents())
      samples->AddArray(vectors);
  }
}

// A faulty model gives MFA Sample's error, and nothing to draw.
vtkSmartPointer<vtkDataObject> Sample(vtkDataObject *model, int ratio, int piece, int pieces) {
  auto copy = vtk::TakeSmartPointer(model->NewInstance());
  copy->ShallowCopy(model);
  vtkNew<vtkMFASample> sample;
  sample->SetInputDataObject(copy);
  sample->SetSamplingRatio(ratio);
  sample->UpdatePiece(piece, pieces, 0);
  auto *samples = vtkDataSet::SafeDownCast(sample->GetOutputDataObject(0));
  AddVectors(vtkDataSet::SafeDownCast(model)->GetPointData(), samples->GetPointData());
  return samples;
}

vtkSmartPointer<vtkDataObject> SampleWhole(vtkDataObject *input) {
  vtkMultiProcessController *ranks = vtkMultiProcessController::GetGlobalController();
  Sizes ours{}, all{};
  AddSize(input, ours);
  ranks->AllReduce(ours.data(), all.data(), 2, vtkCommunicator::SUM_OP);
  if (all[0] + all[1] > 0)
    return Sample(input, RatioFor(all), ranks->GetLocalProcessId(), ranks->GetNumberOfProcesses());
  auto copy = vtk::TakeSmartPointer(input->NewInstance());
  copy->ShallowCopy(input);
  return copy;
}

vtkSmartPointer<vtkDataObject> SampleBlocks(vtkCompositeDataSet *input) {
  Sizes all{}, unused{};
  for (vtkDataSet *block : vtkCompositeDataSet::GetDataSets(input))
    AddSize(block, all);
  auto output = vtk::TakeSmartPointer(input->NewInstance());
  output->CopyStructure(input);
  auto each = vtk::TakeSmartPointer(input->NewIterator());
  for (each->InitTraversal(); !each->IsDoneWithTraversal(); each->GoToNextItem()) {
    vtkSmartPointer<vtkDataObject> block = each->GetCurrentDataObject();
    output->SetDataSet(each, AddSize(block, unused) &&
                                     block->GetNumberOfElements(vtkDataObject::POINT) > 0
                                 ? Sample(block, RatioFor(all), 0, 1)
                                 : block);
  }
  return output;
}

} // namespace

int vtkMFAFieldRepresentation::RequestData(vtkInformation *request, vtkInformationVector **inputs,
                                           vtkInformationVector *outputs) {
  if (vtkDataObject *input = vtkDataObject::GetData(inputs[0])) {
    auto *blocks = vtkCompositeDataSet::SafeDownCast(input);
    this->Samples->SetOutput(blocks ? SampleBlocks(blocks) : SampleWhole(input));
  }
  return this->Superclass::RequestData(request, inputs, outputs);
}

vtkAlgorithmOutput *vtkMFAFieldRepresentation::GetInternalOutputPort(int, int) {
  return this->Samples->GetOutputPort();
}
