#include "Pipeline/Messages.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <map>

namespace mfa {
namespace {

// What follows the core's text. A warning ends with a full stop, and an error does not.
const char *AdviceOn(mfa_code code) {
  static const std::map<mfa_code, const char *> advice{
      {MFA_CODE_FILL_VALUE,
       " Set MissingValue in MFA Fit to confirm that, or turn DetectFillValues off to keep it."},
      {MFA_CODE_SUSPECT_VALUE, " If it is a fill value, set MissingValue in MFA Fit."},
      {MFA_CODE_FIT_RIPPLES,
       " Set Method to Faithful in MFA Fit, with Smoothing if you want fewer spans."},
      {MFA_CODE_MESH_UNRESOLVED, " Use the structured grid if there is one, or Clip to the fine "
                                 "part. For contours, Contour needs no fit."},
      {MFA_CODE_CHANGED_ARRAY, " Apply a Calculator with any other formula before MFA Fit."},
      {MFA_CODE_CELL_ARRAYS_LEFT_OUT, " Name the others in MFA Fit's Arrays to fit them instead."},
      {MFA_CODE_VOLUMES_APART,
       " For one surface, apply Resample To Image first; to a model, after MFA Sample."},
      {MFA_CODE_COMPLEXES_APART,
       " For one complex, apply MFA Sample, and let this filter fit that."},
      {MFA_CODE_NEEDS_SURFACE, ". Apply Slice or Extract Subset first. For a model, choose a "
                               "SliceAxis in its reader, or slice the output of MFA Sample"},
      {MFA_CODE_NOT_A_LATITUDE, " with Transform"},
      {MFA_CODE_DIFFERENT_BLOCKS, "; apply Extract Block or Merge Blocks first"},
      {MFA_CODE_NO_FLOW, ". Apply MFA Sample, and let this filter fit that"},
      {MFA_CODE_TORN_GRID, ". Take each side by itself with Extract Subset"},
      {MFA_CODE_PERIODIC_MESH, ". Apply Resample To Image first"},
      {MFA_CODE_NO_CELLS, ". Apply Delaunay 2D to loose points first"},
      {MFA_CODE_POINTS_AND_CELLS, ". Apply Cell Data to Point Data first"},
      {MFA_CODE_ONE_FIELD_ONLY, ". Choose the source of the other as Second Input"},
      {MFA_CODE_NOT_A_NET, ". Apply a filter such as Clip, Slice or Resample to the curves or to "
                           "MFA Sample's output instead"},
      {MFA_CODE_MAGNITUDE_OF_MODEL, ", or apply MFA Sample first and fit the magnitude"},
      {MFA_CODE_ALREADY_A_MODEL, ". To fit it again, apply MFA Sample first"},
      {MFA_CODE_GRID_HAS_BECOME_CURVED, "; create this filter again"}};
  const auto found = advice.find(code);
  return found == advice.end() ? "" : found->second;
}

} // namespace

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
  const std::string text = std::string(message.text) + AdviceOn(message.code);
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
