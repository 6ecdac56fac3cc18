#include "vtkMFASample.h"

#include "Convert/Description.h"
#include "Pipeline/Ranks.h"

#include <vtkCompositeDataSet.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStructuredGrid.h>

vtkStandardNewMacro(vtkMFASample);

vtkMFASample::vtkMFASample() : vtkMFAAlgorithm(MFA_MAKE_SAMPLES, VTK_STRUCTURED_GRID) {
  this->KeepsFit = false;
}

// The output's class depends on the model, so that has to be brought up to date first. A model that
// is faulty, or in pieces, gives a structured grid.
int vtkMFASample::RequestDataObject(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]);
  double isImage = vtkImageData::SafeDownCast(input) != nullptr;
  if (auto *grid = vtkStructuredGrid::SafeDownCast(input)) {
    int port = 0;
    this->GetInputAlgorithm(0, 0, port)->Update(port);
    const mfa::Description model(grid);
    isImage = mfa_model_suits_image(&model.Data);
    const mfa_communicator ranks = mfa::CommunicatorFor(this->GetInputInformation()->Get(
        vtkStreamingDemandDrivenPipeline::UPDATE_NUMBER_OF_PIECES()));
    if (ranks.ranks > 1)
      ranks.maximum(ranks.user, &isImage, 1);
  }
  this->OutputType = isImage > 0 ? VTK_IMAGE_DATA : VTK_STRUCTURED_GRID;
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

void vtkMFASample::Describe(mfa_request &request) {
  request.grid = vtkCompositeDataSet::SafeDownCast(this->GetOutputDataObject(0))
                     ? MFA_GRID_AUTOMATIC
                 : this->OutputType == VTK_IMAGE_DATA ? MFA_GRID_STRAIGHT
                                                      : MFA_GRID_CURVILINEAR;
  request.sampling_ratio = this->SamplingRatio;
  request.gradient = this->Gradient;
  request.squared_gradient_magnitude = this->SquaredGradientMagnitude;
}
