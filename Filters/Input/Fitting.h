// Fits arrays of a data set, and says what the user should know about the result.
#pragma once

#include "Common/Core.h"
#include "Input/Portion.h"
#include "Input/Samples.h"

#include <list>
#include <optional>

namespace mfa {

class Job;

// The model has one field for each selection. They must all be on points, or all on cells. If
// longitudes are unwrapped, `west` is where they started, for a caller who will wrap its output
// again. If the data is a portion, this is collective.
Owned<mfa_model> Fit(vtkDataSet *data, const std::vector<Selection> &selections,
                     mfa_fit_options options, Job &job, std::optional<double> *west = nullptr,
                     const Portion *portion = nullptr);

// A grid that the core contours in place, with the arrays that it reads.
struct Interpolant {
  std::list<Samples> Levels;
  Owned<mfa_interpolant> Core;
};

// As Fit, but nothing is fitted yet.
std::shared_ptr<Interpolant> Interpolate(vtkDataSet *data, const std::vector<Selection> &selections,
                                         Job &job, std::optional<double> *west,
                                         const Portion *portion);

} // namespace mfa
