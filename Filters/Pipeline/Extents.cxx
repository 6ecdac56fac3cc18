#include "Pipeline/Extents.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationExecutivePortVectorKey.h>
#include <vtkMatrix3x3.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <array>

namespace mfa {
namespace {

using Pipeline = vtkStreamingDemandDrivenPipeline;
using Extent = std::array<int, 6>;
constexpr Extent Empty = {0, -1, 0, -1, 0, -1};

Extent Read(vtkInformation *information, vtkInformationIntegerVectorKey *key) {
  Extent extent = Empty;
  if (information->Has(key))
    information->Get(key, extent.data());
  return extent;
}

void Describe(vtkInformation *port, Extent extent, vtkImageData *image) {
  port->Set(Pipeline::WHOLE_EXTENT(), extent.data(), 6);
  if (image) {
    port->Set(vtkDataObject::ORIGIN(), image->GetOrigin(), 3);
    port->Set(vtkDataObject::SPACING(), image->GetSpacing(), 3);
    port->Set(vtkDataObject::DIRECTION(), image->GetDirectionMatrix()->GetData(), 9);
  }
}

void Correct(vtkInformation *port, const Extent &old, Extent extent, vtkImageData *image) {
  if (Read(port, Pipeline::WHOLE_EXTENT()) != old)
    return;
  Describe(port, extent, image);
  port->Set(Pipeline::UPDATE_EXTENT(), extent.data(), 6);
  vtkExecutive **consumers = vtkExecutive::CONSUMERS()->GetExecutives(port);
  for (int k = 0; k < vtkExecutive::CONSUMERS()->Length(port); k++)
    for (int p = 0; p < consumers[k]->GetNumberOfOutputPorts(); p++)
      Correct(consumers[k]->GetOutputInformation(p), old, extent, image);
}

} // namespace

void AnnounceLastExtent(vtkInformation *output) {
  for (auto *key : {vtkDataObject::ORIGIN(), vtkDataObject::SPACING(), vtkDataObject::DIRECTION()})
    output->Remove(key);
  output->Remove(Pipeline::WHOLE_EXTENT());
  vtkDataObject *last = vtkDataObject::GetData(output);
  if (last && last->GetExtentType() == VTK_3D_EXTENT)
    Describe(output, Read(last->GetInformation(), vtkDataObject::ALL_PIECES_EXTENT()),
             vtkImageData::SafeDownCast(last));
}

void CorrectExtent(vtkInformation *output, vtkDataObject *whole) {
  vtkDataObject *data = vtkDataObject::GetData(output);
  if (data->GetExtentType() != VTK_3D_EXTENT)
    return;
  Extent extent = Empty;
  if (whole)
    std::copy_n(whole->GetInformation()->Get(vtkDataObject::DATA_EXTENT()), 6, extent.begin());
  data->GetInformation()->Set(vtkDataObject::ALL_PIECES_EXTENT(), extent.data(), 6);
  const Extent old = Read(output, Pipeline::WHOLE_EXTENT());
  if (extent != old)
    Correct(output, old, extent, vtkImageData::SafeDownCast(whole));
}

} // namespace mfa
