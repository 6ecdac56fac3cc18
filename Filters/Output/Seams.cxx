#include "Output/Seams.h"

#include "Common/Sets.h"
#include "Output/Curves.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkMath.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <tuple>

namespace mfa {
namespace {

// All of doubles, so that the ranks can exchange it.
struct End {
  Vector At, Outward;
  double Family, Level, Reach, Component;
  std::array<double, 3> Block; // its place, and its rank unless the ranks share it
  double Rank, Result, Line, Last;
};

void ListEnds(const Result &block, double index, Ranks *ranks, std::vector<double> &numbers) {
  auto *curves = vtkPolyData::SafeDownCast(block.Data);
  vtkDataArray *types = curves->GetPointData()->GetArray("NodeType"),
               *levels = curves->GetCellData()->GetArray("Isovalue"),
               *components = curves->GetCellData()->GetArray("ComponentId");
  const double rank = ranks ? ranks->Rank() : 0;
  vtkNew<vtkIdList> ids;
  for (vtkIdType line = 0; line < curves->GetNumberOfLines(); line++) {
    curves->GetLines()->GetCellAtId(line, ids);
    const vtkIdType cell = curves->GetNumberOfVerts() + line, size = ids->GetNumberOfIds();
    for (const bool last : {false, true}) {
      if (types->GetComponent(ids->GetId(last ? size - 1 : 0), 0) != MFA_NODE_END)
        continue;
      End end{{},
              {},
              static_cast<double>(block.Loose->Family),
              levels ? levels->GetComponent(cell, 0) : 0,
              block.Loose->Reach,
              components->GetComponent(cell, 0),
              {static_cast<double>(block.Where.first), static_cast<double>(block.Where.second),
               block.Shared ? -1 : rank},
              rank,
              index,
              static_cast<double>(line),
              static_cast<double>(last)};
      curves->GetPoint(ids->GetId(last ? size - 1 : 0), end.At.data());
      vtkMath::Subtract(end.At.data(), curves->GetPoint(ids->GetId(last ? size - 2 : 1)),
                        end.Outward.data());
      numbers.resize(numbers.size() + sizeof end / sizeof(double));
      std::memcpy(&numbers[numbers.size() - sizeof end / sizeof(double)], &end, sizeof end);
    }
  }
}

// The nearest are paired first. An end must face its partner, which a copy of its curve does not.
std::vector<std::array<size_t, 2>> Pair(const std::vector<End> &ends) {
  double widest = 0;
  for (const End &end : ends)
    widest = std::max(widest, end.Reach);
  std::vector<std::tuple<double, size_t, size_t>> near;
  for (size_t a = 0; a < ends.size(); a++)
    for (size_t b = a + 1;
         b < ends.size() && ends[b].Family == ends[a].Family && ends[b].Level == ends[a].Level &&
         ends[b].At[0] - ends[a].At[0] <= widest;
         b++) {
      const double distance =
          std::sqrt(vtkMath::Distance2BetweenPoints(ends[a].At.data(), ends[b].At.data()));
      if (ends[a].Block != ends[b].Block && distance <= std::max(ends[a].Reach, ends[b].Reach) &&
          vtkMath::Dot(ends[a].Outward.data(), ends[b].Outward.data()) < 0)
        near.emplace_back(distance, a, b);
    }
  std::sort(near.begin(), near.end());
  std::vector<bool> taken(ends.size());
  std::vector<std::array<size_t, 2>> pairs;
  for (const auto &[distance, a, b] : near)
    if (!taken[a] && !taken[b]) {
      taken[a] = taken[b] = true;
      pairs.push_back({a, b});
    }
  return pairs;
}

// By line and end: the place that it is led on to, which is its own if the partner is led instead.
using Leads = std::map<std::pair<vtkIdType, bool>, Vector>;

void Lead(const Leads &leads, vtkPolyData *curves) {
  vtkNew<vtkCellArray> lines;
  vtkNew<vtkIdList> list;
  for (vtkIdType line = 0; line < curves->GetNumberOfLines(); line++) {
    curves->GetLines()->GetCellAtId(line, list);
    std::vector<vtkIdType> ids(list->begin(), list->end());
    const vtkIdType cell = curves->GetNumberOfVerts() + line;
    for (const bool last : {false, true}) {
      const auto lead = leads.find({line, last});
      if (lead == leads.end())
        continue;
      const vtkIdType end = last ? ids.back() : ids.front();
      curves->GetPointData()->GetArray("NodeType")->SetComponent(end, 0, MFA_NODE_REGULAR);
      curves->GetCellData()->GetArray("Certified")->SetComponent(cell, 0, 0);
      if (!std::equal(lead->second.begin(), lead->second.end(), curves->GetPoint(end)))
        ids.insert(last ? ids.end() : ids.begin(), CopyPoint(curves, end, lead->second));
      curves->GetCellData()->GetArray("Length")->SetComponent(cell, 0, LengthOf(curves, ids));
    }
    lines->InsertNextCell(static_cast<vtkIdType>(ids.size()), ids.data());
  }
  curves->SetLines(lines);
}

// Returns the number of components that are left.
size_t Renumber(Sets &sets, size_t count, const std::vector<Result> &blocks) {
  std::vector<double> ids(count);
  size_t left = 0;
  for (size_t k = 0; k < count; k++)
    ids[k] = sets.Find(k) == k ? static_cast<double>(left++) : ids[sets.Find(k)];
  for (const Result &block : blocks) {
    vtkDataArray *own = block.Data->GetAttributes(vtkDataObject::CELL)->GetArray("ComponentId");
    for (vtkIdType k = 0; k < own->GetNumberOfTuples(); k++)
      own->SetComponent(k, 0, ids[static_cast<size_t>(own->GetComponent(k, 0))]);
  }
  return left;
}

} // namespace

void JoinAtSeams(const std::vector<Result> &blocks, Ranks *ranks, vtkDataObject *composite) {
  std::vector<double> numbers;
  for (size_t k = 0; k < blocks.size(); k++)
    if (blocks[k].Loose)
      ListEnds(blocks[k], static_cast<double>(k), ranks, numbers);
  if (ranks)
    numbers = ranks->Concatenate(numbers);
  if (numbers.empty())
    return;
  std::vector<End> ends(numbers.size() * sizeof(double) / sizeof(End));
  std::memcpy(ends.data(), numbers.data(), numbers.size() * sizeof(double));
  std::sort(ends.begin(), ends.end(), [](const End &a, const End &b) {
    return std::tie(a.Family, a.Level, a.At, a.Block, a.Outward) <
           std::tie(b.Family, b.Level, b.At, b.Block, b.Outward);
  });
  vtkDataArray *components = composite->GetFieldData()->GetArray("NumberOfComponents"),
               *loops = composite->GetFieldData()->GetArray("NumberOfLoops");
  const auto count = static_cast<size_t>(components->GetComponent(0, 0));
  Sets sets(count);
  std::map<size_t, Leads> leads;
  for (const auto &pair : Pair(ends)) {
    if (!sets.Join(static_cast<size_t>(ends[pair[0]].Component),
                   static_cast<size_t>(ends[pair[1]].Component)))
      loops->SetComponent(0, 0, loops->GetComponent(0, 0) + 1);
    for (const size_t k : pair)
      if (!ranks || ends[k].Rank == ranks->Rank())
        leads[static_cast<size_t>(ends[k].Result)]
             [{static_cast<vtkIdType>(ends[k].Line), ends[k].Last != 0}] = ends[pair[1]].At;
  }
  for (const auto &[k, own] : leads)
    Lead(own, vtkPolyData::SafeDownCast(blocks[k].Data));
  components->SetComponent(0, 0, static_cast<double>(Renumber(sets, count, blocks)));
}

} // namespace mfa
