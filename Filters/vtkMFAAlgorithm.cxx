#include "vtkMFAAlgorithm.h"

#include "Convert/Results.h"
#include "Pipeline/Advice.h"
#include "Pipeline/Blocks.h"
#include "Pipeline/Extents.h"
#include "Pipeline/Input.h"
#include "Pipeline/Messages.h"
#include "Pipeline/Ranks.h"
#include "Pipeline/Threads.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataObjectTypes.h>
#include <vtkDataSet.h>
#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <array>

using Pipeline = vtkStreamingDemandDrivenPipeline;

struct vtkMFAAlgorithm::Internals {
  std::array<mfa::Input, 2> Inputs; // first, since the session refers to them
  mfa::Owned<mfa_session> Session{mfa_session_create(), mfa_session_free};
  mfa::Messages Messages;
  bool IsFirstRank = true;
};

namespace {

int PieceCount(vtkInformation *output) {
  return std::max(1, output->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()));
}

vtkInformation *AskingPort(vtkInformation *request, vtkInformationVector *outputs) {
  return outputs->GetInformationObject(std::max(0, request->Get(Pipeline::FROM_OUTPUT_PORT())));
}

// Models that were stored by earlier releases lack the cell array that gives such a cut away.
bool IsCutOfModel(vtkAlgorithm *filter, int port) {
  for (bool isCut = false;
       port < filter->GetNumberOfInputPorts() && filter->GetNumberOfInputConnections(port) > 0;
       port = 0) {
    for (const mfa::Block &block :
         mfa::BlocksOf(isCut ? filter->GetInputDataObject(0, 0) : nullptr))
      if (block.Data->GetFieldData()->HasArray("MFADegree"))
        return true;
    filter = filter->GetInputAlgorithm(port, 0);
    if (vtkMFAAlgorithm::SafeDownCast(filter))
      break;
    isCut = filter->IsA("vtkCutter") || filter->IsA("vtkPVMetaSliceDataSet");
  }
  return false;
}

} // namespace

vtkMFAAlgorithm::vtkMFAAlgorithm(int product, int outputType)
    : Product(product), OutputType(outputType), State(new Internals) {}
vtkMFAAlgorithm::~vtkMFAAlgorithm() = default;

void vtkMFAAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfThreads: " << this->NumberOfThreads << "\n";
  os << indent << "Smoothing: " << this->Smoothing << "\n";
  os << indent << "Periodic: " << this->Periodic << "\n";
  os << indent << "Metric: " << this->Metric << "\n";
  os << indent << "JoinBlocks: " << this->JoinBlocks << "\n";
}

// ParaView puts a filter after each source that adds the arrays that consumers ask for: cell data
// averaged to points, or one component of a vector. We read such arrays ourselves, and do not pass
// the copies on.
vtkDataObject *vtkMFAAlgorithm::GetUnconvertedInput(int port) {
  if (port >= this->GetNumberOfInputPorts() || this->GetNumberOfInputConnections(port) == 0)
    return nullptr;
  vtkAlgorithm *producer = this->GetInputAlgorithm(port, 0);
  return producer->IsA("vtkPVPostFilter") ? producer->GetInputDataObject(0, 0)
                                          : this->GetInputDataObject(port, 0);
}

int vtkMFAAlgorithm::FillInputPortInformation(int, vtkInformation *information) {
  information->Set(INPUT_REQUIRED_DATA_TYPE(), "vtkDataSet");
  information->Append(INPUT_REQUIRED_DATA_TYPE(), "vtkCompositeDataSet");
  return 1;
}

int vtkMFAAlgorithm::RequestDataObject(vtkInformation *, vtkInformationVector **inputs,
                                       vtkInformationVector *outputs) {
  vtkDataObject *input =
      this->GetNumberOfInputPorts() > 0 ? vtkDataObject::GetData(inputs[0]) : nullptr;
  auto *composite = this->MergesBlocks ? nullptr : vtkCompositeDataSet::SafeDownCast(input);
  for (int port = 0; port < this->GetNumberOfOutputPorts(); port++) {
    const int type = composite ? mfa::TypeOfOutputFor(composite) : this->GetOutputType(port);
    vtkDataObject *output = vtkDataObject::GetData(outputs, port);
    if (!output || output->GetDataObjectType() != type)
      outputs->GetInformationObject(port)->Set(
          vtkDataObject::DATA_OBJECT(),
          vtk::TakeSmartPointer(vtkDataObjectTypes::NewDataObject(type)));
  }
  return 1;
}

int vtkMFAAlgorithm::RequestInformation(vtkInformation *, vtkInformationVector **,
                                        vtkInformationVector *outputs) {
  for (int port = 0; port < this->GetNumberOfOutputPorts(); port++) {
    mfa::AnnounceLastExtent(outputs->GetInformationObject(port));
    outputs->GetInformationObject(port)->Set(CAN_HANDLE_PIECE_REQUEST(), 1);
  }
  return 1;
}

int vtkMFAAlgorithm::RequestUpdateExtent(vtkInformation *request, vtkInformationVector **inputs,
                                         vtkInformationVector *outputs) {
  const bool shared = mfa::CommunicatorFor(PieceCount(AskingPort(request, outputs))).ranks > 1;
  for (int port = 0; port < this->GetNumberOfInputPorts(); port++) {
    vtkInformation *input = inputs[port]->GetInformationObject(0);
    if (!input)
      continue;
    // ParaView's converting filter runs again whenever we do, so only a change since then counts.
    if (vtkDataObject *data = vtkDataObject::GetData(input);
        data && data->vtkObject::GetMTime() > data->GetUpdateTime())
      this->State->Inputs.at(static_cast<size_t>(port)).Stamp = data->vtkObject::GetMTime();
    input->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
    if (input->Has(Pipeline::WHOLE_EXTENT()))
      input->Set(Pipeline::UPDATE_EXTENT(), input->Get(Pipeline::WHOLE_EXTENT()), 6);
    if (!shared) { // a streamed piece cannot be fitted by itself
      input->Set(Pipeline::UPDATE_PIECE_NUMBER(), 0);
      input->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), 1);
    }
  }
  return 1;
}

void vtkMFAAlgorithm::WarnOfSettings(const char *text) {
  if (this->State->IsFirstRank)
    this->State->Messages.Report({MFA_CODE_NONE, MFA_OK, text, text, {}, false}, this);
}

void vtkMFAAlgorithm::Deliver(const mfa_result *result, int port, vtkInformation *information) {
  vtkDataObject *output = vtkDataObject::GetData(information);
  auto *input = vtkCompositeDataSet::SafeDownCast(this->GetUnconvertedInput(0));
  const mfa_dataset *part = mfa_result_part(result, port, 0);
  if (!input || this->MergesBlocks) {
    const auto whole = part ? mfa::ToVTK(*part, this->GetOutputType(port)) : nullptr;
    if (part && !part->is_copy)
      output->ShallowCopy(whole);
    return mfa::CorrectExtent(information, whole);
  }
  mfa::BlockWriter writer(input, vtkCompositeDataSet::SafeDownCast(output));
  for (size_t k = 0; (part = mfa_result_part(result, port, k)); k++)
    if (!part->is_copy)
      writer.Add(part->id, mfa::ToVTK(*part, this->GetOutputType(port)));
  if (const mfa_dataset *totals = mfa_result_totals(result, port))
    mfa::AddFieldData(*totals, output);
  vtkFieldData *from = input->GetFieldData(), *to = output->GetFieldData();
  for (int k = 0; this->PassArrays && from && k < from->GetNumberOfArrays(); k++)
    if (const char *name = from->GetArrayName(k); name && !to->HasArray(name))
      to->AddArray(from->GetAbstractArray(k));
}

void vtkMFAAlgorithm::Execute(vtkInformation *asking, vtkInformationVector *outputs) {
  mfa_session *session = this->State->Session.get();
  if (!session)
    throw std::bad_alloc();
  mfa_communicator ranks = mfa::CommunicatorFor(PieceCount(asking));
  mfa::Threads threads(this, this->NumberOfThreads, mfa::FindNeighbours(ranks));
  mfa_request request = mfa_request_defaults(static_cast<mfa_product>(this->Product));
  request.runtime = threads.Runtime();
  request.communicator = &ranks;
  request.keep_going = true;
  request.join_blocks = this->JoinBlocks;
  request.pass_arrays = this->PassArrays;
  request.periodic = static_cast<mfa_closure>(this->Periodic);
  request.metric = static_cast<mfa_metric_kind>(this->Metric);
  request.smoothing = this->Smoothing;
  request.smoothing_distance = this->SmoothingDistance;
  request.absolute_thresholds = this->AbsoluteThresholds;
  for (int k = 0; k < 2; k++) {
    const bool areLines = k == this->PortOfLines;
    request.fields[k] = mfa::ChoiceFrom(this->GetInputArrayInformation(k));
    this->State->Inputs.at(static_cast<size_t>(k))
        .Update(session, k, this->GetUnconvertedInput(k),
                areLines ? mfa::Description::Listed : mfa::Description::AsTheyAre,
                !areLines && IsCutOfModel(this, k));
  }
  this->Describe(request);

  mfa_result *made = nullptr;
  mfa_error error;
  const mfa_status status = mfa_session_run(session, &request, &made, &error);
  const mfa::Owned<mfa_result> result(made, mfa_result_free);
  if (!this->KeepsFit)
    this->State->Inputs[0].Update(session, 0, nullptr, mfa::Description::AsTheyAre);
  if (status == MFA_CANCELLED)
    return this->WarnOfSettings("Aborted, so the output is empty. Change a property to run again.");
  if (status != MFA_OK)
    throw mfa::Error(std::string(error.message) + mfa_paraview_advice(error.code));
  if (this->State->IsFirstRank)
    this->State->Messages.Report(made, this);
  for (int port = 0; port < this->GetNumberOfOutputPorts(); port++)
    this->Deliver(made, port, outputs->GetInformationObject(port));
}

int vtkMFAAlgorithm::RequestData(vtkInformation *request, vtkInformationVector **,
                                 vtkInformationVector *outputs) {
  vtkInformation *asking = AskingPort(request, outputs);
  this->AbortExecute = 0; // the executive of VTK 9.2 leaves it set
  this->State->IsFirstRank = asking->Get(Pipeline::UPDATE_PIECE_NUMBER()) == 0;
  this->State->Messages.Begin(this, asking);
  for (int port = 0; port < this->GetNumberOfOutputPorts(); port++)
    vtkDataObject::GetData(outputs, port)->Initialize();
  try {
    if (this->State->IsFirstRank || mfa::CommunicatorFor(PieceCount(asking)).ranks > 1)
      this->Execute(asking, outputs);
  } catch (const std::bad_alloc &) {
    vtkErrorMacro("out of memory");
  } catch (const std::exception &error) {
    if (this->State->IsFirstRank)
      vtkErrorMacro(<< error.what());
  }
  return 1;
}
