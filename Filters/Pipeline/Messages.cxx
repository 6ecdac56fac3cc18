#include "Pipeline/Messages.h"

#include "Pipeline/Advice.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

namespace mfa {
void Messages::Begin(vtkAlgorithm *filter, vtkInformation *port) {
  auto *key = vtkStreamingDemandDrivenPipeline::UPDATE_TIME_STEP();
  const auto time = port->Has(key) ? std::optional(port->Get(key)) : std::nullopt;
  if (filter->GetMTime() != this->Settings || time == this->Time)
    this->Said.clear();
  this->Settings = filter->GetMTime();
  this->Time = time;
  this->Before = this->Said;
}

void Messages::Report(const mfa_message &message, vtkAlgorithm *filter) {
  const std::string text = std::string(message.text) + mfa_paraview_advice(message.code);
  if (message.status != MFA_OK) {
    vtkErrorWithObjectMacro(filter, << text);
    return;
  }
  const std::pair<mfa_code, std::string> kind{message.code, message.field};
  this->Said.insert(kind);
  if (!message.is_repeated && this->Before.count(kind) == 0)
    vtkWarningWithObjectMacro(filter, << text);
}

void Messages::Report(const mfa_result *result, vtkAlgorithm *filter) {
  const mfa_message *message = nullptr;
  for (const bool errors : {true, false})
    for (size_t k = 0; (message = mfa_result_message(result, k)); k++)
      if ((message->status != MFA_OK) == errors)
        this->Report(*message, filter);
}

} // namespace mfa
