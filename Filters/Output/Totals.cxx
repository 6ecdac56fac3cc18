#include "Output/Totals.h"

#include "Common/Arrays.h"

#include <vtkDataObject.h>
#include <vtkDataSetAttributes.h>
#include <vtkIdTypeArray.h>
#include <vtkIntArray.h>

#include <cmath>

namespace mfa {
namespace {

const char *const TotalNames[] = {"NumberOfComponents", "NumberOfLoops", "EulerCharacteristic",
                                  "UndecidedCells",     "MaxError",      "MeanError"};

} // namespace

void WriteTotals(const Totals &totals, vtkFieldData *data) {
  for (const Total count : {Components, Loops, Euler, Undecided})
    if (!std::isnan(totals[count]))
      AddValue<vtkIdTypeArray>(data, TotalNames[count], totals[count]);
  for (const Total error : {MaxError, MeanError})
    AddValue<vtkDoubleArray>(data, TotalNames[error], totals[error]);
}

void SumBlocks(const std::vector<Result> &blocks, Ranks *ranks, vtkDataObject *composite) {
  // A row for each block on each rank: its node, its partition, its rank, and then its totals.
  using Key = std::array<double, 3>;
  auto keyOf = [&](const Result &block) {
    return Key{static_cast<double>(block.Where.first), static_cast<double>(block.Where.second),
               block.Shared || !ranks ? -1.0 : ranks->Rank()};
  };
  std::vector<double> rows;
  for (const Result &block : blocks) {
    for (const double part : keyOf(block))
      rows.push_back(part);
    for (const char *name : TotalNames) {
      vtkDataArray *total = block.Data->GetFieldData()->GetArray(name);
      rows.push_back(total && total->GetNumberOfTuples() > 0 ? total->GetComponent(0, 0) : NAN);
    }
    rows.push_back(static_cast<double>(block.Data->GetNumberOfElements(vtkDataObject::POINT)));
  }
  if (ranks)
    rows = ranks->Concatenate(rows);
  // Each share of a block that the ranks made together has the totals of the whole.
  std::map<Key, Totals> all;
  for (auto row = rows.begin(); row != rows.end(); row += Key().size() + TotalCount) {
    Totals &totals = all[{row[0], row[1], row[2]}];
    std::copy_n(row + Key().size(), Points, totals.begin());
    totals[Points] += row[Key().size() + Points];
  }

  Totals sum{0, all.empty() ? 0 : NAN, NAN};
  std::map<Key, int> firstId;
  for (const auto &[key, totals] : all) {
    firstId[key] = static_cast<int>(sum[Components]);
    for (const Total count : {Components, Loops, Euler, Undecided, Points})
      if (!std::isnan(totals[count]))
        sum[count] = totals[count] + (std::isnan(sum[count]) ? 0 : sum[count]);
    sum[MaxError] = std::max(sum[MaxError], totals[MaxError]);
    sum[MeanError] += totals[MeanError] * totals[Points];
  }
  sum[MeanError] /= std::max(sum[Points], 1.0);
  WriteTotals(sum, composite->GetFieldData());
  for (const Result &block : blocks) {
    auto *ids = vtkIntArray::SafeDownCast(
        block.Data->GetAttributes(vtkDataObject::CELL)->GetArray("ComponentId"));
    const int first = firstId[keyOf(block)];
    std::for_each(ids->Begin(), ids->End(), [first](int &id) { id += first; });
  }
}

} // namespace mfa
