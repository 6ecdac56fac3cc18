// A field of the core, whether it has two axes or three.
#pragma once

#include "Common/Core.h"

namespace mfa {

inline size_t DimensionOf(const mfa_net &net) { return net.w.count ? 3 : 2; }

// One axis of a net, whose third has members of its own.
template <typename Net> auto AxisOf(Net &net, size_t a) {
  struct Axis {
    decltype((net.w.degree)) Degree;
    decltype((net.w.count)) Count, KnotCount, MaskCount;
    decltype((net.w.knots)) Knots, MaskAt;
  };
  return a < 2 ? Axis{net.degree[a],     net.count[a], net.knot_count[a],
                      net.mask_count[a], net.knots[a], net.mask_at[a]}
               : Axis{net.w.degree,     net.w.count, net.w.knot_count,
                      net.w.mask_count, net.w.knots, net.w.mask_at};
}

// Of a net's values, and of its mask.
size_t SizeOf(const mfa_net &net);
size_t MaskSizeOf(const mfa_net &net);

[[noreturn]] void AskForSlice();

class Spline {
public:
  Spline() = default;
  // With a sibling, its geometry is taken in place of the net's points.
  explicit Spline(const mfa_net &net, const Spline *sibling = nullptr);

  size_t Dimension() const { return this->Solid ? 3 : 2; }
  // Throws for a volume.
  const mfa_field *Surface() const;
  // Null for a surface.
  const mfa_volume *Volume() const { return this->Solid.get(); }

  // These are the core's functions of the same names.
  bool Range(double range[2]) const;
  size_t Spans(size_t axis) const;
  bool SuitsImage() const;
  bool ImageFrame(int ratio, double origin[3], double spacing[3], double direction[9]) const;
  void Sample(int ratio, const mfa_sample_buffers &buffers, const mfa_runtime &runtime) const;
  void Values(const double *parameters, size_t count, double *values, size_t stride) const;

private:
  Owned<mfa_field> Flat;
  Owned<mfa_volume> Solid;
};

} // namespace mfa
