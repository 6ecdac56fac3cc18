#include "Pipeline/Input.h"

#include "Pipeline/Advice.h"
#include "Pipeline/Blocks.h"

#include <vtkCellData.h>
#include <vtkPointData.h>
#include <vtkPointSet.h>
#include <vtkUniformGridAMR.h>

namespace mfa {
namespace {

// The session reads arrays in place, so one that has moved counts as changed, marked or not.
void AddPlace(vtkDataArray *array, std::vector<uint64_t> &key) {
  if (array && array->GetArrayType() == vtkAbstractArray::AoSDataArrayTemplate)
    key.insert(key.end(), {reinterpret_cast<uintptr_t>(array->GetVoidPointer(0)),
                           static_cast<uint64_t>(array->GetNumberOfValues())});
}

// An object's own time is unique to it. That of a data set includes its arrays, which may be
// shared.
void AddKey(const Block &block, std::vector<uint64_t> &key) {
  key.insert(key.end(), {block.Id, block.Data->vtkObject::GetMTime(), block.Data->GetMTime()});
  for (const int kind : {vtkDataObject::POINT, vtkDataObject::CELL, vtkDataObject::FIELD})
    if (vtkFieldData *arrays = block.Data->GetAttributesAsFieldData(kind))
      for (int k = 0; k < arrays->GetNumberOfArrays(); k++)
        AddPlace(arrays->GetArray(k), key);
  if (auto *set = vtkPointSet::SafeDownCast(block.Data))
    AddPlace(set->GetPoints()->GetData(), key);
}

} // namespace

void Input::Update(mfa_session *session, int port, vtkDataObject *data, Description::Cells cells,
                   bool isCutOfModel) {
  const mfa_input_kind kind = !data                                     ? MFA_INPUT_NONE
                              : vtkUniformGridAMR::SafeDownCast(data)   ? MFA_INPUT_LEVELS
                              : vtkCompositeDataSet::SafeDownCast(data) ? MFA_INPUT_BLOCKS
                                                                        : MFA_INPUT_SINGLE;
  const std::vector<Block> blocks = BlocksOf(data);
  std::vector<uint64_t> key{this->Stamp, kind};
  for (const Block &block : blocks)
    AddKey(block, key);
  if (key == this->Key)
    return;
  mfa_session_set_input(session, port, MFA_INPUT_NONE, nullptr, 0);
  this->Key.clear();
  this->Blocks.clear();
  std::vector<mfa_dataset> described;
  std::list<std::string> names;
  for (const Block &block : blocks) {
    mfa_dataset &own = described.emplace_back(this->Blocks.emplace_back(block.Data, cells).Data);
    own.id = block.Id;
    own.fault = isCutOfModel ? MFA_CUT_OF_MODEL : own.fault;
    own.name = names.emplace_back("block " + std::to_string(block.FlatIndex)).c_str();
  }
  mfa_session_set_input(session, port, kind, described.data(), described.size());
  this->Key = std::move(key);
}

} // namespace mfa
