#include "Common/ModelFormat.h"

#include "Common/Structured.h"

#include <vtkDataSet.h>
#include <vtkFieldData.h>

#include <algorithm>
#include <cmath>
#include <regex>

namespace mfa {

double Checksum(const double *values, size_t count) {
  const double share = 1 / static_cast<double>(count);
  double sum = 0;
  for (size_t k = 0; k < count; k++)
    sum += std::abs(values[k]) * share;
  return sum;
}

bool IsModel(vtkDataSet *data) {
  vtkFieldData *extras = data->GetFieldData();
  return extras && (extras->HasArray("MFADegree") || extras->HasArray(Knots[0]) ||
                    extras->HasArray(Knots[1]));
}

bool IsVolume(vtkDataSet *data) {
  const auto size = SizeOf(data);
  return *std::min_element(size.begin(), size.end()) > (IsModel(data) ? 1 : 2);
}

bool DescribesModel(const std::string &name) {
  static const std::regex own(
      "MFA(Degree|Knots[UVW]|Format|Domain|Periodic|Poles|Fields|Checksum|RMSError|MaxError|"
      "SampleRounding|LocalRounding|Mask([UVW]|[0-9]+))");
  return name.rfind("MFA", 0) == 0 && std::regex_match(name, own);
}

} // namespace mfa
