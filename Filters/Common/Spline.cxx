#include "Common/Spline.h"

#include <algorithm>

namespace mfa {

size_t SizeOf(const mfa_net &net) {
  return net.count[0] * net.count[1] * std::max<size_t>(net.w.count, 1);
}

size_t MaskSizeOf(const mfa_net &net) {
  return net.mask_count[0] * net.mask_count[1] * (net.w.count ? net.w.mask_count : 1);
}

void AskForSlice() {
  throw Error(
      "the input is a 3D volume, and this filter needs a 2D slice of it. Apply Slice or Extract "
      "Subset first. For a model, choose a SliceAxis in its reader, or slice the output of MFA "
      "Sample");
}

Spline::Spline(const mfa_net &net, const Spline *sibling) {
  if (DimensionOf(net) == 3)
    this->Solid =
        Create<mfa_volume>(mfa_volume_create, sibling ? sibling->Volume() : nullptr, &net);
  else
    this->Flat =
        Create<mfa_field>(mfa_field_create_sibling, sibling ? sibling->Surface() : nullptr, &net);
}

const mfa_field *Spline::Surface() const {
  if (this->Solid)
    AskForSlice();
  return this->Flat.get();
}

bool Spline::Range(double range[2]) const {
  return this->Solid ? mfa_volume_range(this->Volume(), range)
                     : mfa_field_range(this->Surface(), range);
}

size_t Spline::Spans(size_t axis) const {
  return this->Solid ? mfa_volume_spans(this->Volume(), static_cast<int>(axis), nullptr)
                     : mfa_field_spans(this->Surface(), static_cast<int>(axis), nullptr);
}

bool Spline::SuitsImage() const {
  return this->Solid ? mfa_volume_suits_image(this->Volume())
                     : mfa_field_suits_image(this->Surface());
}

bool Spline::ImageFrame(int ratio, double origin[3], double spacing[3], double direction[9]) const {
  return this->Solid ? mfa_volume_image_frame(this->Volume(), ratio, origin, spacing, direction)
                     : mfa_field_image_frame(this->Surface(), ratio, origin, spacing, direction);
}

void Spline::Sample(int ratio, const mfa_sample_buffers &buffers,
                    const mfa_runtime &runtime) const {
  if (this->Solid)
    Call(mfa_volume_sample, this->Volume(), ratio, &buffers, &runtime);
  else
    Call(mfa_field_sample, this->Surface(), ratio, &buffers, &runtime);
}

void Spline::Values(const double *parameters, size_t count, double *values, size_t stride) const {
  if (this->Solid)
    mfa_volume_values(this->Volume(), parameters, count, values, stride);
  else
    mfa_field_values(this->Surface(), parameters, count, values, stride);
}

} // namespace mfa
