#include "vtkMFAReader.h"

#include "Convert/Results.h"

#include <vtkMultiBlockDataSet.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFAReader);

vtkMFAReader::vtkMFAReader() : vtkMFAAlgorithm(MFA_MAKE_FILE_MODEL, VTK_STRUCTURED_GRID) {
  this->SetNumberOfInputPorts(0);
}

void vtkMFAReader::SetFileName(const char *name) {
  if (this->FileName != (name ? name : ""))
    this->Modified();
  this->FileName = name ? name : "";
}

namespace {

// 0 if the file cannot be read.
unsigned CountBlocks(const std::string &name) {
  mfa_file *file = nullptr;
  const size_t count =
      mfa_file_open(name.c_str(), &file, nullptr) == MFA_OK ? mfa_file_block_count(file) : 0;
  mfa_file_close(file);
  return static_cast<unsigned>(count);
}

} // namespace

bool vtkMFAReader::TakeOutputTypeFrom(const char *name) {
  const unsigned count = CountBlocks(name ? name : "");
  if (count > 0)
    this->OutputType = count > 1 ? VTK_MULTIBLOCK_DATA_SET : VTK_STRUCTURED_GRID;
  return count > 0;
}

int vtkMFAReader::RequestDataObject(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  this->TakeOutputTypeFrom(this->FileName.c_str());
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

void vtkMFAReader::Describe(mfa_request &request) {
  if (this->OutputType == VTK_STRUCTURED_GRID && CountBlocks(this->FileName) > 1)
    throw mfa::Error(
        "cannot read '" + this->FileName +
        "': it has several blocks, but an earlier file of its series has one; open it by itself");
  request.file_name = this->FileName.c_str();
  request.slice_axis = this->SliceAxis;
  request.slice_position = this->SlicePosition;
}

void vtkMFAReader::Deliver(const mfa_result *result, int port, vtkInformation *information) {
  auto *blocks = vtkMultiBlockDataSet::GetData(information);
  if (!blocks)
    return this->Superclass::Deliver(result, port, information);
  blocks->SetNumberOfBlocks(CountBlocks(this->FileName));
  const mfa_dataset *part = nullptr;
  for (size_t k = 0; (part = mfa_result_part(result, port, k)); k++)
    if (!part->is_copy)
      blocks->SetBlock(static_cast<unsigned>(part->id), mfa::ToVTK(*part, VTK_STRUCTURED_GRID));
}
