#include "vtkMFAAlgorithm.h"

#include "Private/Extents.h"
#include "Private/Fields.h"
#include "Private/Job.h"
#include "Private/Ranks.h"

#include <vtkCompositeDataIterator.h>
#include <vtkDataObjectTree.h>
#include <vtkDataObjectTypes.h>
#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <array>
#include <utility>

using Pipeline = vtkStreamingDemandDrivenPipeline;

struct vtkMFAAlgorithm::Internals {
  std::array<mfa::Choice, 2> Choices;
  mfa::FieldCache Cache;
};

namespace {

int PieceCount(vtkInformation *output) {
  return std::max(1, output->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()));
}

// The block of a composite at a flat index, or its only block.
vtkDataSet *BlockOf(vtkDataObject *data, unsigned index) {
  auto *composite = vtkCompositeDataSet::SafeDownCast(data);
  if (!composite)
    return vtkDataSet::SafeDownCast(data);
  const std::vector<vtkDataSet *> blocks = vtkCompositeDataSet::GetDataSets(composite);
  vtkDataSet *block =
      blocks.size() == 1 ? blocks[0] : vtkDataSet::SafeDownCast(composite->GetDataSet(index));
  if (!block)
    throw mfa::Error(
        "the two inputs do not have the same blocks; apply Extract Block or Merge Blocks first");
  return block;
}

} // namespace

vtkMFAAlgorithm::vtkMFAAlgorithm(int outputType) : OutputType(outputType), State(new Internals) {}
vtkMFAAlgorithm::~vtkMFAAlgorithm() = default;

void vtkMFAAlgorithm::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  os << indent << "NumberOfThreads: " << this->NumberOfThreads << "\n";
  os << indent << "Smoothing: " << this->Smoothing << "\n";
}

void vtkMFAAlgorithm::SetInputArrayToProcess(int index, int, int, int association,
                                             const char *name) {
  mfa::Choice &choice = this->State->Choices[index != 0];
  const mfa::Choice wanted{name ? name : "", association == vtkDataObject::FIELD_ASSOCIATION_CELLS};
  if (choice.Name != wanted.Name || choice.OnCells != wanted.OnCells)
    this->Modified();
  choice = wanted;
}

std::vector<const mfa::Field *> vtkMFAAlgorithm::GetFields(vtkDataSet *input, bool withG,
                                                           vtkDataSet *second, mfa::Job &job) {
  const auto &[f, g] = this->State->Choices;
  std::vector<const mfa::Field *> fields;
  for (const auto &field :
       this->State->Cache.Get(input, 0, withG && !second ? std::vector{f, g} : std::vector{f}, job))
    fields.push_back(&field);
  if (withG && second)
    fields.push_back(this->State->Cache.Get(second, 1, {g}, job).data());
  return fields;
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
  if (vtkCompositeDataSet::SafeDownCast(input))
    type = vtkDataObjectTree::SafeDownCast(input) ? input->GetDataObjectType()
                                                  : VTK_MULTIBLOCK_DATA_SET;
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
  const bool shared = mfa::RanksFor(PieceCount(outputs->GetInformationObject(0))) != nullptr;
  for (int port = 0; port < this->GetNumberOfInputPorts(); port++) {
    vtkInformation *input = inputs[port]->GetInformationObject(0);
    if (!input)
      continue;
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

vtkSmartPointer<vtkDataObject> vtkMFAAlgorithm::TryExecute(vtkDataObject *input,
                                                           vtkDataObject *second, mfa::Job &job) {
  std::string failure;
  try {
    return this->Execute(vtkDataSet::SafeDownCast(input), BlockOf(second, job.Block), job);
  } catch (const mfa::Cancelled &) {
    job.Warn("Aborted, so the output is empty. Change a property to run again.");
    return nullptr;
  } catch (const std::bad_alloc &) {
    failure = "out of memory";
  } catch (const std::exception &error) {
    failure = error.what();
  }
  if (job.IsFirstRank())
    vtkErrorMacro(<< (job.Block ? mfa::Text("block ", job.Block, ": ") : "") << failure);
  return nullptr;
}

// Blocks are the unit of sharing here, so each rank works alone on those that it has.
void vtkMFAAlgorithm::ExecuteBlocks(vtkCompositeDataSet *input, vtkDataObject *second,
                                    vtkCompositeDataSet *output, mfa::Job &job) {
  vtkMultiProcessController *ranks = std::exchange(job.Ranks, nullptr);
  output->CopyStructure(input);
  bool any = false;
  auto each = vtk::TakeSmartPointer(input->NewIterator());
  for (each->InitTraversal(); !each->IsDoneWithTraversal() && !this->GetAbortExecute();
       each->GoToNextItem()) {
    auto *block = vtkDataSet::SafeDownCast(each->GetCurrentDataObject());
    if (!block || block->GetNumberOfPoints() == 0)
      continue;
    any = true;
    job.Block = each->GetCurrentFlatIndex();
    output->SetDataSet(each, this->TryExecute(block, second, job));
  }
  if (!mfa::AnyRank(ranks, any) && job.Piece == 0 && !this->GetAbortExecute())
    vtkErrorMacro("the input is empty: none of its blocks has data");
  this->FinishBlocks(output, ranks);
}

void vtkMFAAlgorithm::FinishBlocks(vtkCompositeDataSet *output, vtkMultiProcessController *ranks) {
  mfa::GatherFitErrors(output, ranks);
}

int vtkMFAAlgorithm::RequestData(vtkInformation *, vtkInformationVector **inputs,
                                 vtkInformationVector *outputs) {
  vtkInformation *port = outputs->GetInformationObject(0);
  vtkDataObject *output = vtkDataObject::GetData(port);
  vtkDataObject *input =
      this->GetNumberOfInputPorts() > 0 ? vtkDataObject::GetData(inputs[0]) : nullptr;
  vtkDataObject *second =
      this->GetNumberOfInputPorts() > 1 ? vtkDataObject::GetData(inputs[1]) : nullptr;
  mfa::Job job(this, this->NumberOfThreads);
  job.Smoothing = this->Smoothing;
  job.Piece = port->Get(Pipeline::UPDATE_PIECE_NUMBER());
  job.Pieces = PieceCount(port);
  job.Ranks = mfa::RanksFor(job.Pieces);

  output->Initialize();
  if (!job.Ranks && job.Piece > 0)
    return 1;
  if (auto *blocks = vtkCompositeDataSet::SafeDownCast(input)) {
    this->ExecuteBlocks(blocks, second, vtkCompositeDataSet::SafeDownCast(output), job);
  } else {
    const vtkSmartPointer<vtkDataObject> result = this->TryExecute(input, second, job);
    if (result && (this->SharesOutput || job.IsFirstRank()))
      output->ShallowCopy(result);
    mfa::CorrectExtent(port, result);
  }
  for (size_t k = 0; job.IsFirstRank() && k < job.Warnings.size(); k++)
    vtkWarningMacro(<< job.Warnings[k]);
  return 1;
}
