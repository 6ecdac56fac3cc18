// The names in a model data set, which Documentation/models.md specifies.
#pragma once

#include "Common/Core.h"

class vtkDataSet;

namespace mfa {

// A model is written in the oldest format that describes it. The second has seams and volumes.
constexpr int FirstFormat = 1, FormatVersion = 2;
constexpr const char *PeriodicName = "MFAPeriodic";
constexpr const char *PolesName = "MFAPoles";
constexpr const char *Knots[] = {"MFAKnotsU", "MFAKnotsV", "MFAKnotsW"};
constexpr const char *MaskAt[] = {"MFAMaskU", "MFAMaskV", "MFAMaskW"};
constexpr const char *RMSErrorName = "MFARMSError";
constexpr const char *MaxErrorName = "MFAMaxError";

inline std::string MaskName(long long field) { return Text("MFAMask", field); }

// Changes when a filter overwrites an array, but not when a file rounds it.
double Checksum(const double *values, size_t count);

// True if the field data claims so, whether or not the rest agrees.
bool IsModel(vtkDataSet *data);
// A 3D model, or a grid that is more than one cell thick.
bool IsVolume(vtkDataSet *data);
// Whether a name of field data is one of those that describe a model.
bool DescribesModel(const std::string &name);

} // namespace mfa
