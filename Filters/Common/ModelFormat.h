// The names in a model data set, which Documentation/models.md specifies.
#pragma once

#include "Common/Core.h"

class vtkDataSet;

namespace mfa {

// A model is written in the oldest format that describes it.
constexpr int OpenFormat = 1, PeriodicFormat = 2, FormatVersion = PeriodicFormat;
constexpr const char *PeriodicName = "MFAPeriodic";
constexpr const char *PolesName = "MFAPoles";
constexpr const char *Knots[] = {"MFAKnotsU", "MFAKnotsV"};
constexpr const char *MaskAt[] = {"MFAMaskU", "MFAMaskV"};
constexpr const char *RMSErrorName = "MFARMSError";
constexpr const char *MaxErrorName = "MFAMaxError";

inline std::string MaskName(long long field) { return Text("MFAMask", field); }

// Changes when a filter overwrites an array, but not when a file rounds it.
double Checksum(const double *values, size_t count);

// True if the field data claims so, whether or not the rest agrees.
bool IsModel(vtkDataSet *data);
// Whether a name of field data is one of those that describe a model.
bool DescribesModel(const std::string &name);

} // namespace mfa
