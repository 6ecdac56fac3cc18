// The model data set, which Documentation/models.md specifies.
#pragma once

#include "Fields.h"

#include <vtkSmartPointer.h>

class vtkStructuredGrid;

namespace mfa {

class Job;

constexpr const char *RMSErrorName = "MFARMSError";
constexpr const char *MaxErrorName = "MFAMaxError";

// True if the field data claims so, whether or not the rest agrees.
bool IsModel(vtkDataSet *data);

// `names` has one entry for each of the model's fields.
vtkSmartPointer<vtkStructuredGrid>
WriteModel(const mfa_model *model, const std::vector<std::string> &names, bool withErrors);

Field ReadField(vtkDataSet *data, const Selection &selection, Job &job);

} // namespace mfa
