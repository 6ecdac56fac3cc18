#include "vtkMFAAlgorithm.h"

#include "Domains/Join.h"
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
  std::array<mfa::Joiner, 2> Joiners;
  const mfa::Joining *Second = nullptr; // of the current execution
  mfa::Messages Messages;
  std::array<uint64_t, 2> Stamps{};
};

namespace {

int PieceCount(vtkInformation *output) {
  return std::max(1, output->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()));
}

vtkInformation *AskingPort(vtkInformation *request, vtkInformationVector *outputs) {
  return outputs->GetInformationObject(std::max(0, request->Get(Pipeline::FROM_OUTPUT_PORT())));
}

} // namespace

vtkMFAAlgorithm::vtkMFAAlgorithm(int outputType) : OutputType(outputType), State(new Internals) {}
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

vtkMFAAlgorithm::Inputs vtkMFAAlgorithm::GetFields(vtkDataSet *input, bool withG,
                                                   vtkDataSet *second, mfa::Job &job) {
  const auto f = mfa::Choice::From(this->GetInputArrayInformation(0));
  const auto g = mfa::Choice::From(this->GetInputArrayInformation(1));
  const bool apart = withG && this->HasSecondField();
  mfa::Source &first =
      this->State->Cache.Get(input, 0, withG && !apart ? std::vector{f, g} : std::vector{f}, job);
  Inputs inputs{{}, &first, this->PassArrays ? &first : nullptr};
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
  auto *composite = vtkCompositeDataSet::SafeDownCast(input);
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
  const bool shared = mfa::Ranks::For(PieceCount(AskingPort(request, outputs))) != nullptr;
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

int vtkMFAAlgorithm::GetClosure() const {
  return this->Periodic == PeriodicAutomatic && this->Metric == LongitudeLatitude ? PeriodicGlobe
                                                                                  : this->Periodic;
}

mfa::Choice vtkMFAAlgorithm::GetLeadingChoice() {
  return mfa::Choice::From(this->GetInputArrayInformation(0));
}

void vtkMFAAlgorithm::JoinSecondInput(mfa::Job &job) {
  auto *second = vtkCompositeDataSet::SafeDownCast(this->GetUnconvertedInput(1));
  this->State->Second = nullptr;
  if (!second || !this->JoinBlocks || !this->HasSecondField())
    return this->State->Joiners[1].Clear();
  const auto blocks = mfa::BlocksOf(second);
  const auto shared = job.Ranks ? mfa::SharedPlaces(*job.Ranks, blocks) : std::vector<mfa::Place>();
  this->State->Second = &this->State->Joiners[1].Get(
      second, blocks, shared, mfa::Choice::From(this->GetInputArrayInformation(1)), job.Stamps[1],
      job);
}

// Of several joined domains, the one at the same place. Lines that lie in a domain's blocks are put
// together.
vtkSmartPointer<vtkDataSet> vtkMFAAlgorithm::GetSecondFor(const mfa::Domain *domain,
                                                          mfa::Job &job) {
  vtkDataObject *second = this->GetUnconvertedInput(1);
  if (const mfa::Joining *joined = this->State->Second)
    for (const mfa::Domain &each : joined->Domains)
      if (job.Block == each.Places[0] ||
          (joined->Domains.size() == 1 && !mfa::HasOtherBlocks(second, each.Places)))
        return each.Data;
  if (domain && !this->HasSecondField())
    if (auto lines = mfa::AppendBlocks(second, domain->Places))
      return lines;
  return mfa::MatchingBlock(second, job);
}

vtkSmartPointer<vtkDataObject>
vtkMFAAlgorithm::TryExecute(vtkDataSet *input, const mfa::Domain *domain, mfa::Job &job) {
  vtkSmartPointer<vtkDataObject> result;
  const bool done = job.Try([&] {
    if (job.Aborted()) // in an earlier block
      throw mfa::Cancelled();
    job.SpreadsVolumes = this->CanSpread(3);
    job.SpreadsSurfaces = this->CanSpread(2);
    job.IsSpread = false;
    const auto second = this->GetSecondFor(domain, job);
    try {
      result = this->Execute(input, second, job);
    } catch (const mfa::NeedsWhole &) {
      job.SpreadsVolumes = job.SpreadsSurfaces = false;
      result = this->Execute(input, second, job);
    }
    if (result && input && this->PassArrays)
      mfa::CarryFieldData(input, result);
  });
  return done ? result : nullptr;
}

// All ranks work together on a joined domain and on a block that they hold in pieces, and each
// alone on its other blocks.
std::vector<mfa::Result> vtkMFAAlgorithm::ExecuteBlocks(vtkCompositeDataSet *input,
                                                        vtkCompositeDataSet *output,
                                                        mfa::Job &job) {
  std::map<mfa::Place, mfa::Block> blocks;
  std::vector<mfa::Place> shared;
  std::optional<mfa::BlockWriter> writer;
  std::vector<mfa::Result> results;
  const mfa::Joining none, *joining = &none;
  if (!job.Try([&] {
        writer.emplace(input, output);
        blocks = mfa::BlocksOf(input);
        if (!(job.Ranks ? job.Ranks->Any(!blocks.empty()) : !blocks.empty()))
          throw mfa::Error("the input is empty: none of its blocks has data");
        if (job.Ranks)
          shared = mfa::SharedPlaces(*job.Ranks, blocks);
        if (this->JoinBlocks)
          joining = &this->State->Joiners[0].Get(input, blocks, shared, this->GetLeadingChoice(),
                                                 job.Stamps[0], job);
      }))
    return results;

  auto execute = [&](mfa::Place place, vtkDataSet *data, std::string name,
                     const mfa::Domain *domain) {
    job.Block = place;
    job.BlockName = std::move(name);
    const auto made = this->TryExecute(data, domain, job);
    job.Try([&] {
      if (!made || !(this->SharesOutput || job.IsSpread || job.IsFirstRank()))
        return;
      writer->Add(place, made);
      const auto loose = joining->Loose.find(place);
      results.push_back(
          {place, job.Ranks != nullptr, made,
           domain || loose == joining->Loose.end() ? std::nullopt : std::optional(loose->second)});
    });
  };
  auto nameOf = [](const mfa::Block &block) {
    return block.Data ? mfa::Text("block ", block.FlatIndex) : "";
  };
  for (const mfa::Domain &domain : joining->Domains) {
    execute(domain.Places[0], domain.Data, mfa::Text(domain.Places.size(), " joined blocks"),
            &domain);
    for (const mfa::Place &place : domain.Ours) {
      blocks.erase(place);
      shared.erase(std::remove(shared.begin(), shared.end(), place), shared.end());
    }
  }
  for (const mfa::Place &place : shared) {
    execute(place, blocks[place].Data, nameOf(blocks[place]), nullptr);
    blocks.erase(place);
  }
  mfa::Ranks *ranks = std::exchange(job.Ranks, nullptr);
  for (const auto &[place, block] : blocks)
    execute(place, block.Data, nameOf(block), nullptr);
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

void vtkMFAAlgorithm::ExecutePort(vtkInformation *port, mfa::Job &job) {
  vtkDataObject *output = vtkDataObject::GetData(port), *input = this->GetUnconvertedInput(0);
  std::vector<mfa::Result> blocks;
  auto *composite = vtkCompositeDataSet::SafeDownCast(input);
  if (!composite || !this->JoinBlocks)
    this->State->Joiners[0].Clear();
  const bool ready = job.Try([&] {
    this->Prepare(job);
    this->JoinSecondInput(job);
  });
  if (ready && composite) {
    blocks = this->ExecuteBlocks(composite, vtkCompositeDataSet::SafeDownCast(output), job);
  } else if (ready) {
    const auto result = this->TryExecute(vtkDataSet::SafeDownCast(input), nullptr, job);
    if (result && (this->SharesOutput || job.IsSpread || job.IsFirstRank()))
      output->ShallowCopy(result);
    mfa::CorrectExtent(port, result);
  }
  job.Try([&] { this->Finish(blocks, output, job); });
}

int vtkMFAAlgorithm::RequestData(vtkInformation *request, vtkInformationVector **,
                                 vtkInformationVector *outputs) {
  vtkInformation *asking = AskingPort(request, outputs);
  this->AbortExecute = 0; // the executive of VTK 9.2 leaves it set
  mfa::Job job(this, this->NumberOfThreads);
  job.Smoothing = this->Smoothing;
  job.Closure = this->GetClosure();
  job.Metric = this->Metric;
  job.TakesVolumes = this->TakesVolumes;
  job.Piece = asking->Get(Pipeline::UPDATE_PIECE_NUMBER());
  job.Pieces = PieceCount(asking);
  const auto ranks = mfa::Ranks::For(job.Pieces);
  job.Ranks = ranks.get();
  job.Stamps = this->State->Stamps;

  auto clear = [&] {
    for (int port = 0; port < this->GetNumberOfOutputPorts(); port++)
      vtkDataObject::GetData(outputs, port)->Initialize();
  };
  clear();
  if (!ranks && job.Piece > 0)
    return 1;
  for (; job.Port < this->GetNumberOfOutputPorts(); job.Port++)
    this->ExecutePort(outputs->GetInformationObject(job.Port), job);
  if (job.Aborted())
    clear();
  this->State->Cache.Sweep();
  job.CollectMessages();
  this->State->Messages.Report(job, this, asking);
  return 1;
}
