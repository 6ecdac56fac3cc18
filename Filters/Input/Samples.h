// The chosen arrays of a data set, in the form that the core takes.
#pragma once

#include "Common/Arrays.h"
#include "Input/Sampling.h"
#include "Input/Selection.h"

namespace mfa {

// The values stay in VTK's arrays wherever that is possible.
class Samples {
public:
  // The selections must all be on points, or all on cells.
  Samples(vtkDataSet *data, const std::vector<Selection> &selections,
          const mfa_fit_options &options);
  Samples(const Samples &) = delete;
  void operator=(const Samples &) = delete;

  mfa_samples ForCore;
  Sampling Places;   // may be dropped once the core has read them
  size_t Masked = 0; // samples that were hidden for their broken points

private:
  std::vector<uint8_t> Hidden;
  std::vector<Numbers> Values;
  std::vector<mfa_numbers> Arrays;
  std::vector<double> Rounding;
};

// Whether a grid has two layers of points along one axis, in which the selections really differ.
bool HasDistinctLayers(vtkDataSet *data, const std::vector<Selection> &selections,
                       const mfa_fit_options &options = mfa_fit_defaults());

// Widens a range to hold the samples that a fit with the default options would use.
void FindKnownRange(vtkDataSet *data, const Selection &selection, double range[2]);

} // namespace mfa
