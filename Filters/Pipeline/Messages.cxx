#include "Pipeline/Messages.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <regex>

namespace mfa {

void Messages::Report(const Job &job, vtkAlgorithm *filter, vtkInformation *port) {
  auto *key = vtkStreamingDemandDrivenPipeline::UPDATE_TIME_STEP();
  const auto time = port->Has(key) ? std::optional(port->Get(key)) : std::nullopt;
  if (filter->GetMTime() != this->Settings || time == this->Time)
    this->Said.clear();
  this->Settings = filter->GetMTime();
  this->Time = time;
  if (job.Piece > 0)
    return;
  for (const std::string &text : job.Errors)
    vtkErrorWithObjectMacro(filter, << text);
  const std::set<std::string> before = this->Said;
  for (const std::string &text : job.Warnings) {
    const std::string kind = std::regex_replace(text, std::regex(" -?[0-9][-+.e0-9]*"), " ");
    this->Said.insert(kind);
    if (before.count(kind) == 0)
      vtkWarningWithObjectMacro(filter, << text);
  }
}

} // namespace mfa
