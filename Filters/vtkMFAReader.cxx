#include "vtkMFAReader.h"

#include "Common/Arrays.h"
#include "Output/ModelWriter.h"
#include "Pipeline/Job.h"

#include <vtkMultiBlockDataSet.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStructuredGrid.h>

vtkStandardNewMacro(vtkMFAReader);

namespace {

// A vector variable gives one field for each component, and an array of them all for display.
vtkSmartPointer<vtkStructuredGrid> WriteVariables(const mfa_model *model) {
  std::vector<std::vector<const double *>> variables;
  for (size_t k = 0; k < mfa_model_field_count(model); k++) {
    variables.resize(mfa_model_variable(model, k) + 1);
    variables.back().push_back(mfa_model_net(model, k)->values);
  }
  std::vector<std::string> names;
  for (size_t v = 0; v < variables.size(); v++)
    for (size_t c = 0; c < variables[v].size(); c++)
      names.push_back(variables[v].size() == 1 ? mfa::Text("var", v) : mfa::Text("var", v, "_", c));
  auto grid = mfa::WriteModel(model, names);
  const auto size = static_cast<size_t>(grid->GetNumberOfPoints());
  for (size_t v = 0; v < variables.size(); v++) {
    const size_t width = variables[v].size();
    if (width == 1)
      continue;
    double *vectors = mfa::AddArray<vtkDoubleArray>(grid->GetPointData(), mfa::Text("var", v), size,
                                                    static_cast<int>(width));
    for (size_t k = 0; k < size * width; k++)
      vectors[k] = variables[v][k % width][k / width];
  }
  return grid;
}

} // namespace

vtkMFAReader::vtkMFAReader() : vtkMFAAlgorithm(VTK_STRUCTURED_GRID) {
  this->SetNumberOfInputPorts(0);
}

void vtkMFAReader::SetFileName(const char *name) {
  if (this->FileName != (name ? name : ""))
    this->Modified();
  this->FileName = name ? name : "";
}

int vtkMFAReader::RequestDataObject(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  mfa_file *file = nullptr;
  // A file that cannot be opened is reported when it is read.
  if (mfa_file_open(this->FileName.c_str(), &file, nullptr) == MFA_OK)
    this->SharesOutput = mfa_file_block_count(file) > 1;
  mfa_file_close(file);
  this->OutputType = this->SharesOutput ? VTK_MULTIBLOCK_DATA_SET : VTK_STRUCTURED_GRID;
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

vtkSmartPointer<vtkDataObject> vtkMFAReader::Execute(vtkDataSet *, vtkDataSet *,
                                                     mfa::Job &job) try {
  const auto file = mfa::Create<mfa_file>(mfa_file_open, this->FileName.c_str());
  const size_t count = mfa_file_block_count(file.get());
  auto read = [&](size_t block) {
    const auto model = this->SliceAxis == NoSlice
                           ? mfa::Create<mfa_model>(mfa_file_read_whole, file.get(), block)
                           : mfa::Create<mfa_model>(mfa_file_read, file.get(), block,
                                                    this->SliceAxis, this->SlicePosition);
    return model ? WriteVariables(model.get()) : nullptr;
  };
  if (this->OutputType == VTK_STRUCTURED_GRID) {
    if (count > 1)
      throw mfa::Error(
          "it has several blocks, but the first file of its series has one; open it by itself");
    return read(0);
  }
  const auto ranks = static_cast<size_t>(job.Ranks ? job.Pieces : 1);
  auto blocks = vtkSmartPointer<vtkMultiBlockDataSet>::New();
  blocks->SetNumberOfBlocks(static_cast<unsigned>(count));
  for (auto block = static_cast<size_t>(job.Piece); block < count; block += ranks)
    blocks->SetBlock(static_cast<unsigned>(block), read(block));
  return blocks;
} catch (const mfa::Error &error) {
  throw mfa::Error(mfa::Text("cannot read ", mfa::Quoted(this->FileName), ": ", error.what()));
}
