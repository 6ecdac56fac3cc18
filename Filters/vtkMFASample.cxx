#include "vtkMFASample.h"

#include "Private/Arrays.h"
#include "Private/Fields.h"
#include "Private/Gather.h"
#include "Private/Memory.h"
#include "Private/ModelDataSet.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMath.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

#include <cmath>

vtkStandardNewMacro(vtkMFASample);

namespace {

// An image needs axes at right angles, and even spans. The end spans may differ, as they do in a
// dense fit and in a clipped block.
bool SuitsImage(const mfa_field *field) {
  double du[3], dv[3];
  if (!mfa_field_is_affine(field, nullptr, du, dv) ||
      std::abs(vtkMath::Dot(du, dv)) > 1e-12 * vtkMath::Norm(du) * vtkMath::Norm(dv))
    return false;
  for (int axis = 0; axis < 2; axis++) {
    const double *breaks = nullptr;
    const size_t count = mfa_field_spans(field, axis, &breaks);
    for (size_t k = 2; k + 1 < count; k++)
      if (std::abs((breaks[k + 1] - breaks[k]) / (breaks[2] - breaks[1]) - 1) > 1e-4)
        return false;
  }
  return true;
}

vtkSmartPointer<vtkDataSet> NewImage(const mfa_field *field, const int size[2]) {
  double along[3][3], origin[3], direction[9], spacing[3] = {1, 1, 1}, start[2];
  mfa_field_is_affine(field, nullptr, along[0], along[1]);
  for (int a = 0; a < 2; a++) {
    const double *breaks = nullptr;
    const size_t count = mfa_field_spans(field, a, &breaks);
    start[a] = breaks[0];
    spacing[a] = vtkMath::Normalize(along[a]) * (breaks[count] - breaks[0]) / (size[a] - 1);
  }
  vtkMath::Cross(along[0], along[1], along[2]);
  for (int k = 0; k < 9; k++) { // rounding alone must not make the image a turned one
    const double entry = along[k % 3][k / 3];
    direction[k] = std::abs(entry - std::round(entry)) < 1e-14 ? std::round(entry) : entry;
  }
  mfa_field_position(field, start[0], start[1], origin);
  auto image = vtkSmartPointer<vtkImageData>::New();
  image->SetDimensions(size[0], size[1], 1);
  image->SetOrigin(origin);
  image->SetSpacing(spacing);
  image->SetDirectionMatrix(direction);
  return image;
}

vtkSmartPointer<vtkDataSet> NewGrid(const mfa_field *field, int ratio, bool image,
                                    size_t numbersPerPoint, mfa_sample_buffers &buffers) {
  if (ratio < 1 || ratio > MFA_MAX_STEPS_PER_SPAN)
    throw mfa::Error(
        mfa::Text("SamplingRatio is ", ratio, "; it must be from 1 to ", +MFA_MAX_STEPS_PER_SPAN));
  const size_t columns = mfa_field_spans(field, 0, nullptr) * static_cast<size_t>(ratio) + 1;
  const size_t rows = mfa_field_spans(field, 1, nullptr) * static_cast<size_t>(ratio) + 1;
  const size_t limit = std::min<size_t>(MFA_MAX_POINTS, mfa::AvailableMemory() / sizeof(double) /
                                                            (numbersPerPoint + 3));
  if (columns * rows > limit)
    throw mfa::Error(mfa::Text("a grid of ", columns, " x ", rows, " points is past the limit of ",
                               limit, " that memory sets; lower SamplingRatio"));
  const int size[2] = {static_cast<int>(columns), static_cast<int>(rows)};
  buffers.evenly = image;
  if (image)
    return NewImage(field, size);
  auto grid = vtkSmartPointer<vtkStructuredGrid>::New();
  grid->SetDimensions(size[0], size[1], 1);
  buffers.points = mfa::AddPoints(grid, columns * rows);
  return grid;
}

// Blanks the points at which every field is masked, so that they are not drawn.
void HideUnknown(const std::vector<const double *> &fields, size_t count, vtkPointData *data) {
  unsigned char *ghosts = nullptr;
  for (size_t k = 0; k < count; k++) {
    if (!std::all_of(fields.begin(), fields.end(),
                     [k](const double *f) { return std::isnan(f[k]); }))
      continue;
    if (!ghosts) {
      ghosts =
          mfa::AddArray<vtkUnsignedCharArray>(data, vtkDataSetAttributes::GhostArrayName(), count);
      std::fill_n(ghosts, count, 0);
    }
    ghosts[k] = vtkDataSetAttributes::HIDDENPOINT;
  }
}

} // namespace

// The output's class depends on the model, so that has to be brought up to date first.
int vtkMFASample::RequestDataObject(vtkInformation *request, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]);
  bool image = vtkImageData::SafeDownCast(input) != nullptr;
  if (auto *grid = vtkStructuredGrid::SafeDownCast(input)) {
    int port = 0;
    this->GetInputAlgorithm(0, 0, port)->Update(port);
    mfa::Job job(this, 1);
    try {
      image = mfa::IsModel(grid) &&
              SuitsImage(mfa::ReadField(grid, mfa::SelectAll(grid, {}, job)[0], job).Spline.get());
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
  const vtkSmartPointer<vtkDataSet> whole = mfa::Gather(job.Ranks, input);
  mfa::RequireContent(whole);
  const mfa::Source source(whole, mfa::SelectAll(whole, {}, job), job);
  const std::vector<mfa::Field> &fields = source.Fields;
  const mfa_field *first = fields[0].Spline.get();
  const bool image = job.Block ? SuitsImage(first) : this->OutputType == VTK_IMAGE_DATA;
  if (image && !mfa_field_is_affine(first, nullptr, nullptr, nullptr))
    throw mfa::Error("the model's geometry has become curved since the output was made an image; "
                     "create this filter again");

  mfa_sample_buffers buffers = mfa_sample_buffers_defaults();
  const size_t numbers = fields.size() * (1 + 3U * this->Gradient + this->SquaredGradientMagnitude);
  auto output = NewGrid(first, this->SamplingRatio, image, numbers, buffers);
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
    mfa::Call(mfa_field_sample, field.Spline.get(), this->SamplingRatio, &buffers, &runtime);
    buffers.points = nullptr;
    values.push_back(buffers.values);
    sampled.push_back(&field);
  }
  mfa::AddFitErrors(sampled, output);
  HideUnknown(values, count, data);
  data->SetActiveScalars(fields[0].Name.c_str());
  return output;
}
