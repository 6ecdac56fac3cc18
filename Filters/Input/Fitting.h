// Fits arrays of a data set, and says what the user should know about the result.
#pragma once

#include "Common/Core.h"
#include "Input/Portion.h"

#include <optional>

namespace mfa {

class Job;

// The model has one field for each selection. They must all be on points, or all on cells. If
// longitudes are unwrapped, `west` is where they started, for a caller who will wrap its output
// again. If the data is a portion, this is collective.
Owned<mfa_model> Fit(vtkDataSet *data, const std::vector<Selection> &selections,
                     mfa_fit_options options, Job &job, std::optional<double> *west = nullptr,
                     const Portion *portion = nullptr);

// Widens a range to hold the samples that a fit with the default options would use.
void FindKnownRange(vtkDataSet *data, const Selection &selection, double range[2]);

} // namespace mfa
