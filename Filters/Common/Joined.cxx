#include "Common/Joined.h"

#include <vtkInformation.h>
#include <vtkInformationObjectBaseVectorKey.h>

namespace mfa {
namespace {

// Holds the coarser grid, or null. VTK owns its keys.
vtkInformationObjectBaseVectorKey *Key() {
  static auto *const key = vtkInformationObjectBaseVectorKey::MakeKey("JOINED", "MFATopology");
  return key;
}

} // namespace

void MarkJoined(vtkDataSet *data, vtkDataSet *coarser) {
  Key()->Set(data->GetInformation(), coarser, 0);
}

bool IsJoined(vtkDataSet *data) { return data && Key()->Has(data->GetInformation()); }

std::vector<vtkDataSet *> LevelsOf(vtkDataSet *data) {
  std::vector<vtkDataSet *> levels;
  for (; data; data = IsJoined(data)
                          ? vtkDataSet::SafeDownCast(Key()->Get(data->GetInformation(), 0))
                          : nullptr)
    levels.push_back(data);
  return levels;
}

} // namespace mfa
