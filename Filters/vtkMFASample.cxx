#include "vtkMFASample.h"

#include "Common/Arrays.h"
#include "Common/ModelFormat.h"
#include "Input/Fields.h"
#include "Output/Grids.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStructuredGrid.h>

vtkStandardNewMacro(vtkMFASample);

struct vtkMFASample::Reading {
  std::string Key;
  mfa::Source Source;
  std::vector<std::string> Warnings;
};

vtkMFASample::vtkMFASample() : vtkMFAAlgorithm(VTK_STRUCTURED_GRID) {}
vtkMFASample::~vtkMFASample() = default;

// ParaView hands a model over as a shallow copy, so it is known by its arrays.
const mfa::Source &vtkMFASample::Read(vtkDataSet *data, mfa::Job *job) {
  std::string key = mfa::Text(this->GetMTime());
  auto *net = vtkStructuredGrid::SafeDownCast(data);
  if (net && net->GetPoints() && mfa::IsModel(net)) {
    key += mfa::Text(" ", net->GetPoints()->GetMTime());
    for (vtkFieldData *arrays :
         {static_cast<vtkFieldData *>(net->GetPointData()), net->GetFieldData()})
      for (int k = 0; k < arrays->GetNumberOfArrays(); k++)
        key += mfa::Text(" ", arrays->GetAbstractArray(k)->GetMTime());
  }
  if (!this->Latest || this->Latest->Key != key) {
    mfa::Job ahead(this, 1), &used = job ? *job : ahead;
    ahead.Smoothing = this->GetSmoothing();
    ahead.Closure = this->GetClosure();
    this->Latest.reset();
    mfa::Source source(data, mfa::SelectAll(data, {}, used), used);
    this->Latest = std::make_unique<Reading>(Reading{key, std::move(source), ahead.Warnings});
  }
  for (size_t k = 0; job && k < this->Latest->Warnings.size(); k++)
    job->Warn(this->Latest->Warnings[k]);
  return this->Latest->Source;
}

// The output's class depends on the model, so that has to be brought up to date first.
int vtkMFASample::RequestDataObject(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]);
  bool image = vtkImageData::SafeDownCast(input) != nullptr;
  if (auto *grid = vtkStructuredGrid::SafeDownCast(input)) {
    int port = 0;
    this->GetInputAlgorithm(0, 0, port)->Update(port);
    try {
      image = mfa::IsModel(grid) && this->Read(grid, nullptr).Fields[0].Spline.SuitsImage();
    } catch (const std::exception &) {
      image = false; // a faulty model is reported later, and one in pieces gives a grid
    }
    const int pieces = this->GetInputInformation()->Get(
        vtkStreamingDemandDrivenPipeline::UPDATE_NUMBER_OF_PIECES());
    if (const auto ranks = mfa::Ranks::For(pieces))
      image = ranks->Any(image);
  }
  this->OutputType = image ? VTK_IMAGE_DATA : VTK_STRUCTURED_GRID;
  return this->Superclass::RequestDataObject(request, inputs, outputs);
}

vtkSmartPointer<vtkDataObject> vtkMFASample::Execute(vtkDataSet *input, vtkDataSet *,
                                                     mfa::Job &job) {
  const vtkSmartPointer<vtkDataSet> whole = mfa::WholeOf(input, job);
  const std::vector<mfa::Field> &fields = this->Read(whole, &job).Fields;
  const auto released = std::move(this->Latest);
  const mfa::Spline &first = fields[0].Spline;
  const bool image = job.Block ? first.SuitsImage() : this->OutputType == VTK_IMAGE_DATA;

  mfa_sample_buffers buffers = mfa_sample_buffers_defaults();
  buffers.metric = job.Metric;
  const size_t numbers = fields.size() * (1 + 3U * this->Gradient + this->SquaredGradientMagnitude);
  auto output = mfa::NewGrid(first, this->SamplingRatio, image, numbers, buffers);
  const auto count = static_cast<size_t>(output->GetNumberOfPoints());
  const mfa_runtime runtime = job.Runtime();
  vtkPointData *data = output->GetPointData();
  std::vector<const double *> values;
  std::vector<const mfa::Field *> sampled;
  for (const mfa::Field &field : fields) {
    auto add = [&](const char *suffix, int width) {
      return mfa::AddArray<vtkDoubleArray>(data, mfa::FreeName(data, field.Name + suffix), count,
                                           width);
    };
    buffers.values = add("", 1);
    buffers.gradients = this->Gradient ? add("_Gradient", 3) : nullptr;
    buffers.squared_gradients =
        this->SquaredGradientMagnitude ? add("_SquaredGradientMagnitude", 1) : nullptr;
    field.Spline.Sample(this->SamplingRatio, buffers, runtime);
    buffers.points = nullptr;
    values.push_back(buffers.values);
    sampled.push_back(&field);
  }
  mfa::AddFitErrors(sampled, output);
  mfa::HideUnknown(values, count, data);
  data->SetActiveScalars(fields[0].Name.c_str());
  return output;
}
