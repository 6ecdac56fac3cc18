#include "Input/Samples.h"

#include "Common/Joined.h"
#include "Common/ModelFormat.h"
#include "Common/Structured.h"

#include <vtkDataSetAttributes.h>

#include <cfloat>
#include <cmath>

namespace mfa {
namespace {

// A vector with a missing component has no magnitude, though its fill value is hidden in it.
void HideIncomplete(const Selection &vector, const mfa_fit_options &options,
                    std::vector<double> &magnitudes) {
  for (int c = 0; c < vector.Array->GetNumberOfComponents(); c++) {
    const Doubles component(vector.Array, c);
    std::vector<uint8_t> known(component.Size());
    Call(mfa_find_known, component.Data(), component.Size(), &options, known.data());
    for (size_t k = 0; k < known.size(); k++)
      magnitudes[k] = known[k] ? magnitudes[k] : NAN;
  }
}

// The corners of a mesh's cells follow its samples, without values, to make up the size.
Numbers ReadValues(vtkDataSet *data, const Selection &selection, size_t size,
                   const mfa_fit_options &options) {
  const vtkIdType count = selection.Array->GetNumberOfTuples();
  if (count != (selection.OnCells ? data->GetNumberOfCells() : data->GetNumberOfPoints()))
    throw Error(
        Text("the array ", Quoted(selection.Name), " does not have one value for each sample"));
  if (selection.Component != Doubles::Magnitude && static_cast<size_t>(count) >= size)
    return {selection.Array, selection.Component};
  std::vector<double> values = std::move(Doubles(selection.Array, selection.Component).Writable());
  if (selection.Component == Doubles::Magnitude)
    HideIncomplete(selection, options, values);
  values.resize(std::max(values.size(), size), NAN);
  return Numbers(std::move(values));
}

std::vector<uint8_t> HiddenBytes(vtkDataSet *data, bool onCells) {
  const std::vector<bool> hidden = FindHidden(data, onCells);
  return std::find(hidden.begin(), hidden.end(), true) == hidden.end()
             ? std::vector<uint8_t>()
             : std::vector<uint8_t>(hidden.begin(), hidden.end());
}

} // namespace

Samples::Samples(vtkDataSet *data, const std::vector<Selection> &selections,
                 const mfa_fit_options &options)
    : Places(data, selections[0].OnCells) {
  const bool onCells = selections[0].OnCells;
  const Sampling &places = this->Places;
  this->ForCore = places.Samples();
  this->Hidden = HiddenBytes(data, onCells);
  const uint8_t *broken = places.Grid() ? places.Grid()->broken : nullptr;
  if (broken || !this->Hidden.empty())
    this->Hidden.resize(places.Size());
  for (size_t k = 0; broken && k < this->Hidden.size(); k++) {
    this->Masked += broken[k] && !this->Hidden[k];
    this->Hidden[k] |= broken[k];
  }
  for (Selection selection : selections) {
    if (selection.OnCells != onCells)
      throw Error(
          Text("one of ", Quoted(selections[0].Name), " and ", Quoted(selection.Name),
               " is on points and the other on cells. Apply Cell Data to Point Data first"));
    if (IsJoined(data) && !(selection.Array = data->GetAttributes(onCells ? vtkDataObject::CELL
                                                                          : vtkDataObject::POINT)
                                                  ->GetArray(selection.Array->GetName())))
      throw Error(Text("not all of them have the array ", Quoted(selection.Name)));
    this->Values.push_back(ReadValues(data, selection, places.Size(), options));
    this->Rounding.push_back(selection.Array->GetDataType() == VTK_FLOAT ? FLT_EPSILON / 2 : 0);
  }
  for (const Numbers &values : this->Values)
    this->Arrays.push_back(values.Get());
  this->ForCore.field_count = selections.size();
  this->ForCore.arrays = this->Arrays.data();
  this->ForCore.rounding = this->Rounding.data();
  this->ForCore.hidden = this->Hidden.empty() ? nullptr : this->Hidden.data();
}

bool HasDistinctLayers(vtkDataSet *data, const std::vector<Selection> &selections,
                       const mfa_fit_options &options) {
  const auto size = SizeOf(data);
  if (IsModel(data) || selections[0].OnCells || *std::min_element(size.begin(), size.end()) != 2)
    return false;
  bool differ = false;
  const Samples samples(data, selections, options);
  Call(mfa_layers_differ, &samples.ForCore, &options, &differ);
  return differ;
}

void FindKnownRange(vtkDataSet *data, const Selection &selection, double range[2]) {
  const mfa_fit_options options = mfa_fit_defaults();
  const Numbers values = ReadValues(data, selection, 0, options);
  const mfa_numbers numbers = values.Get();
  const std::vector<uint8_t> hidden = HiddenBytes(data, selection.OnCells);
  mfa_fit_report report;
  Call(mfa_survey_numbers, &numbers, static_cast<size_t>(selection.Array->GetNumberOfTuples()),
       hidden.empty() ? nullptr : hidden.data(), &options, &report);
  if (report.known > 0) {
    range[0] = std::min(range[0], report.low);
    range[1] = std::max(range[1], report.high);
  }
}

} // namespace mfa
