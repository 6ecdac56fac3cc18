// The model data set, which Documentation/models.md specifies.
#pragma once

#include "Fields.h"

#include <vtkSmartPointer.h>

class vtkAbstractArray;
class vtkStructuredGrid;

namespace mfa {

class Job;

constexpr const char *RMSErrorName = "MFARMSError";
constexpr const char *MaxErrorName = "MFAMaxError";

// True if the field data claims so, whether or not the rest agrees.
bool IsModel(vtkDataSet *data);

// Whether a name of field data is one of those that describe a model.
bool DescribesModel(const std::string &name);
// Whether one of a model's point arrays can be read as splines.
bool HoldsControlValues(vtkAbstractArray *array);

// `names` has one entry for each of the model's fields.
vtkSmartPointer<vtkStructuredGrid> WriteModel(const mfa_model *model,
                                              const std::vector<std::string> &names);

Field ReadField(vtkDataSet *data, const Selection &selection, Job &job);

} // namespace mfa
