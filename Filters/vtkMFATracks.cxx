#include "vtkMFATracks.h"

#include "Convert/Description.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <sstream>

using Pipeline = vtkStreamingDemandDrivenPipeline;

vtkStandardNewMacro(vtkMFATracks);

vtkMFATracks::vtkMFATracks() : vtkMFAAlgorithm(MFA_MAKE_TRACKS, VTK_POLY_DATA) {
  this->MergesBlocks = true;
}

// Lists all that the steps depend on. ParaView's converting filter changes whenever we run.
std::string vtkMFATracks::DescribeSeries() {
  vtkAlgorithm *producer = this->GetInputAlgorithm();
  producer = producer->IsA("vtkPVPostFilter") ? producer->GetInputAlgorithm() : producer;
  auto *pipeline = vtkDemandDrivenPipeline::SafeDownCast(producer->GetExecutive());
  pipeline->UpdatePipelineMTime();
  const mfa_choice field = mfa::ChoiceFrom(this->GetInputArrayInformation(0));
  std::ostringstream text;
  text << std::hexfloat << this->GetInputConnection(0, 0) << ' ' << pipeline->GetPipelineMTime()
       << ' ' << this->GetSmoothing() << ' ' << this->GetSmoothingDistance() << ' '
       << this->GetPeriodic() << ' ' << this->GetMetric() << ' ' << this->GetJoinBlocks() << ' '
       << field.on << ' ' << field.role << ' ' << field.component << ' '
       << (field.name ? field.name : "");
  return text.str();
}

int vtkMFATracks::RequestInformation(vtkInformation *request, vtkInformationVector **inputs,
                                     vtkInformationVector *outputs) {
  vtkInformation *input = inputs[0]->GetInformationObject(0),
                 *output = outputs->GetInformationObject(0);
  const double *times = input->Get(Pipeline::TIME_STEPS());
  this->Times.assign(times, times + (times ? input->Length(Pipeline::TIME_STEPS()) : 0));
  output->Remove(Pipeline::TIME_STEPS());
  output->Remove(Pipeline::TIME_RANGE());
  return this->Superclass::RequestInformation(request, inputs, outputs);
}

// To select alone, it asks for the step that the input has already.
int vtkMFATracks::RequestUpdateExtent(vtkInformation *request, vtkInformationVector **inputs,
                                      vtkInformationVector *outputs) {
  if (!this->IsReading)
    this->Step = this->Read == this->DescribeSeries() ? SIZE_MAX : 0;
  vtkInformation *input = inputs[0]->GetInformationObject(0),
                 *held = vtkDataObject::GetData(input)->GetInformation();
  if (this->Step < this->Times.size())
    input->Set(Pipeline::UPDATE_TIME_STEP(), this->Times[this->Step]);
  else if (held->Has(vtkDataObject::DATA_TIME_STEP()))
    input->Set(Pipeline::UPDATE_TIME_STEP(), held->Get(vtkDataObject::DATA_TIME_STEP()));
  return this->Superclass::RequestUpdateExtent(request, inputs, outputs);
}

// An input without time counts as one step, which the core then refuses.
int vtkMFATracks::RequestData(vtkInformation *request, vtkInformationVector **inputs,
                              vtkInformationVector *outputs) {
  request->Remove(Pipeline::CONTINUE_EXECUTING());
  if (const size_t count = std::max<size_t>(this->Times.size(), 1); this->Step < count) {
    this->Read.clear();
    this->WasAborted = this->IsReading && this->AbortExecute;
    this->IsReading = true, this->WasDelivered = false;
    this->SetProgressShiftScale(static_cast<double>(this->Step) / static_cast<double>(count),
                                1 / static_cast<double>(count));
    this->Superclass::RequestData(request, inputs, outputs);
    this->IsReading = this->WasDelivered && ++this->Step < count;
    if (this->IsReading)
      request->Set(Pipeline::CONTINUE_EXECUTING(), 1);
    else
      this->SetProgressShiftScale(0, 1);
    if (this->IsReading || !this->WasDelivered)
      return 1;
    this->Read = this->DescribeSeries();
  }
  return this->Superclass::RequestData(request, inputs, outputs);
}

void vtkMFATracks::Describe(mfa_request &request) {
  if (this->IsReading) {
    this->AbortExecute = this->WasAborted; // the core then stops on all ranks
    request.product = MFA_MAKE_TIME_STEP;
    request.keep_going = false;
    request.step = this->Step;
    request.time = this->Times.empty() ? 0 : this->Times[this->Step];
  }
  request.minima = this->Minima;
  request.saddles = this->Saddles;
  request.maxima = this->Maxima;
  request.minimum_persistence = this->MinimumPersistence;
  request.minimum_duration = this->MinimumDuration;
  request.time_scale = this->TimeScale;
}

void vtkMFATracks::Deliver(const mfa_result *result, int port, vtkInformation *information) {
  this->WasDelivered = true;
  if (!this->IsReading)
    this->Superclass::Deliver(result, port, information);
}
