#include "vtkMFAAlgorithm.h"

#include "Output/Carry.h"
#include "Pipeline/Extents.h"
#include "Pipeline/Messages.h"

#include <vtkCompositeDataSet.h>
#include <vtkDataObjectTypes.h>
#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <array>
#include <utility>

using Pipeline = vtkStreamingDemandDrivenPipeline;

struct vtkMFAAlgorithm::Internals {
  mfa::SourceCache Cache;
  mfa::Messages Messages;
  std::array<uint64_t, 2> Stamps{};
};

namespace {

int PieceCount(vtkInformation *output) {
  return std::max(1, output->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()));
}

} // namespace

vtkMFAAlgorithm::vtkMFAAlgorithm(int outputType) : OutputType(outputType), State(new Internals) {}
vtkMFAAlgorithm::~vtkMFAAlgorithm() = default;

void vtkMFAAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfThreads: " << this->NumberOfThreads << "\n";
  os << indent << "Smoothing: " << this->Smoothing << "\n";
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

vtkMFAAlgorithm::Inputs vtkMFAAlgorithm::GetFields(vtkDataSet *input, bool withG,
                                                   vtkDataSet *second, mfa::Job &job) {
  const auto f = mfa::Choice::From(this->GetInputArrayInformation(0));
  const auto g = mfa::Choice::From(this->GetInputArrayInformation(1));
  const bool apart = withG && this->HasSecondField();
  mfa::Source &first =
      this->State->Cache.Get(input, 0, withG && !apart ? std::vector{f, g} : std::vector{f}, job);
  Inputs inputs{{}, this->PassArrays ? &first : nullptr};
  for (const mfa::Field &field : first.Fields)
    inputs.Fields.push_back(&field);
  if (apart)
    inputs.Fields.push_back(this->State->Cache.Get(second, 1, {g}, job).Fields.data());
  return inputs;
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
  int type = this->OutputType;
  if (auto *composite = vtkCompositeDataSet::SafeDownCast(input))
    type = mfa::TypeOfOutputFor(composite);
  vtkDataObject *output = vtkDataObject::GetData(outputs);
  if (!output || output->GetDataObjectType() != type)
    outputs->GetInformationObject(0)->Set(
        vtkDataObject::DATA_OBJECT(),
        vtk::TakeSmartPointer(vtkDataObjectTypes::NewDataObject(type)));
  return 1;
}

int vtkMFAAlgorithm::RequestInformation(vtkInformation *, vtkInformationVector **,
                                        vtkInformationVector *outputs) {
  vtkInformation *output = outputs->GetInformationObject(0);
  mfa::AnnounceLastExtent(output);
  output->Set(CAN_HANDLE_PIECE_REQUEST(), 1);
  return 1;
}

int vtkMFAAlgorithm::RequestUpdateExtent(vtkInformation *, vtkInformationVector **inputs,
                                         vtkInformationVector *outputs) {
  const bool shared = mfa::Ranks::For(PieceCount(outputs->GetInformationObject(0))) != nullptr;
  for (int port = 0; port < this->GetNumberOfInputPorts(); port++) {
    vtkInformation *input = inputs[port]->GetInformationObject(0);
    if (!input)
      continue;
    // ParaView's converting filter runs again whenever we do, so only a change since then counts.
    if (vtkDataObject *data = vtkDataObject::GetData(input);
        data && data->vtkObject::GetMTime() > data->GetUpdateTime())
      this->State->Stamps.at(static_cast<size_t>(port)) = data->vtkObject::GetMTime();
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

vtkSmartPointer<vtkDataObject> vtkMFAAlgorithm::TryExecute(vtkDataSet *input, mfa::Job &job) {
  vtkSmartPointer<vtkDataObject> result;
  const bool done = job.Try([&] {
    if (job.Aborted()) // in an earlier block
      throw mfa::Cancelled();
    result = this->Execute(input, mfa::MatchingBlock(this->GetUnconvertedInput(1), job), job);
    if (result && input && this->PassArrays)
      mfa::CarryFieldData(input, result);
  });
  return done ? result : nullptr;
}

// All ranks work together on a block that they hold in pieces, and each alone on its other blocks.
std::vector<mfa::Result> vtkMFAAlgorithm::ExecuteBlocks(vtkCompositeDataSet *input,
                                                        vtkCompositeDataSet *output,
                                                        mfa::Job &job) {
  std::map<mfa::Place, mfa::Block> blocks;
  std::vector<mfa::Place> shared;
  std::optional<mfa::BlockWriter> writer;
  std::vector<mfa::Result> results;
  if (!job.Try([&] {
        writer.emplace(input, output);
        blocks = mfa::BlocksOf(input);
        if (!(job.Ranks ? job.Ranks->Any(!blocks.empty()) : !blocks.empty()))
          throw mfa::Error("the input is empty: none of its blocks has data");
        if (job.Ranks)
          shared = mfa::SharedPlaces(*job.Ranks, blocks);
      }))
    return results;

  auto execute = [&](mfa::Place place, mfa::Block block) {
    job.Block = place;
    job.BlockName = block.Data ? mfa::Text("block ", block.FlatIndex) : "";
    const auto made = this->TryExecute(block.Data, job);
    job.Try([&] {
      if (!made || !(this->SharesOutput || job.IsFirstRank()))
        return;
      writer->Set(place, made);
      results.push_back({place, job.Ranks != nullptr, made});
    });
  };
  for (const mfa::Place &place : shared) {
    execute(place, blocks[place]);
    blocks.erase(place);
  }
  mfa::Ranks *ranks = std::exchange(job.Ranks, nullptr);
  for (const auto &[place, block] : blocks)
    execute(place, block);
  job.Ranks = ranks;
  job.BlockName.clear();
  if (this->PassArrays)
    mfa::CarryFieldData(input, output);
  return results;
}

void vtkMFAAlgorithm::Finish(const std::vector<mfa::Result> &blocks, vtkDataObject *output,
                             mfa::Job &job) {
  if (vtkCompositeDataSet::SafeDownCast(this->GetUnconvertedInput(0)))
    mfa::GatherFitErrors(blocks, job.Ranks, output);
}

int vtkMFAAlgorithm::RequestData(vtkInformation *, vtkInformationVector **,
                                 vtkInformationVector *outputs) {
  vtkInformation *port = outputs->GetInformationObject(0);
  vtkDataObject *output = vtkDataObject::GetData(port), *input = this->GetUnconvertedInput(0);
  this->AbortExecute = 0; // the executive of VTK 9.2 leaves it set
  mfa::Job job(this, this->NumberOfThreads);
  job.Smoothing = this->Smoothing;
  job.Piece = port->Get(Pipeline::UPDATE_PIECE_NUMBER());
  job.Pieces = PieceCount(port);
  const auto ranks = mfa::Ranks::For(job.Pieces);
  job.Ranks = ranks.get();
  job.Stamps = this->State->Stamps;

  output->Initialize();
  if (!ranks && job.Piece > 0)
    return 1;
  std::vector<mfa::Result> blocks;
  if (auto *composite = vtkCompositeDataSet::SafeDownCast(input)) {
    blocks = this->ExecuteBlocks(composite, vtkCompositeDataSet::SafeDownCast(output), job);
  } else {
    const auto result = this->TryExecute(vtkDataSet::SafeDownCast(input), job);
    if (result && (this->SharesOutput || job.IsFirstRank()))
      output->ShallowCopy(result);
    mfa::CorrectExtent(port, result);
  }
  job.Try([&] { this->Finish(blocks, output, job); });
  if (job.Aborted())
    output->Initialize();
  this->State->Cache.Sweep();
  job.CollectMessages();
  this->State->Messages.Report(job, this, port);
  return 1;
}
