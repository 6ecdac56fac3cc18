#include "Output/Grids.h"

#include "Common/Arrays.h"

#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

#include <cmath>

namespace mfa {
namespace {

vtkSmartPointer<vtkDataSet> NewImage(const Spline &field, int ratio, const int size[3]) {
  double origin[3], spacing[3], direction[9];
  if (!field.ImageFrame(ratio, origin, spacing, direction))
    throw Error("the model's geometry has become curved since the output was made an image; "
                "create this filter again");
  auto image = vtkSmartPointer<vtkImageData>::New();
  image->SetDimensions(size);
  image->SetOrigin(origin);
  image->SetSpacing(spacing);
  image->SetDirectionMatrix(direction);
  return image;
}

} // namespace

vtkSmartPointer<vtkDataSet> NewGrid(const Spline &field, int ratio, bool image,
                                    size_t numbersPerPoint, mfa_sample_buffers &buffers) {
  if (ratio < 1 || ratio > MFA_MAX_STEPS_PER_SPAN)
    throw Error(
        Text("SamplingRatio is ", ratio, "; it must be from 1 to ", +MFA_MAX_STEPS_PER_SPAN));
  std::array<size_t, 3> lines{1, 1, 1};
  std::string shape;
  double points = 1;
  for (size_t a = 0; a < field.Dimension(); a++) {
    lines[a] = field.Spans(a) * static_cast<size_t>(ratio) + 1;
    shape += Text(a ? " x " : "", lines[a]);
    points *= static_cast<double>(lines[a]);
  }
  const size_t limit =
      std::min<size_t>(MFA_MAX_POINTS, AvailableMemory() / sizeof(double) / (numbersPerPoint + 3));
  if (points > static_cast<double>(limit))
    throw Error(Text("a grid of ", shape, " points is past the limit of ", limit,
                     " that memory sets; lower SamplingRatio"));
  const int size[3] = {static_cast<int>(lines[0]), static_cast<int>(lines[1]),
                       static_cast<int>(lines[2])};
  buffers.evenly = image;
  if (image)
    return NewImage(field, ratio, size);
  auto grid = vtkSmartPointer<vtkStructuredGrid>::New();
  grid->SetDimensions(size);
  buffers.points = AddPoints(grid, static_cast<size_t>(points));
  return grid;
}

void HideUnknown(const std::vector<const double *> &fields, size_t count, vtkPointData *data) {
  unsigned char *ghosts = nullptr;
  for (size_t k = 0; k < count; k++) {
    if (!std::all_of(fields.begin(), fields.end(),
                     [k](const double *f) { return std::isnan(f[k]); }))
      continue;
    if (!ghosts) {
      ghosts = AddArray<vtkUnsignedCharArray>(data, vtkDataSetAttributes::GhostArrayName(), count);
      std::fill_n(ghosts, count, 0);
    }
    ghosts[k] = vtkDataSetAttributes::HIDDENPOINT;
  }
}

} // namespace mfa
