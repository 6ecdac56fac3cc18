#include "Output/Longitudes.h"

#include "Output/Curves.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkPolyData.h>

#include <cmath>

namespace mfa {
namespace {

constexpr double Turn = 360;

Vector PointOf(vtkPolyData *curves, vtkIdType id) {
  Vector point{};
  curves->GetPoint(id, point.data());
  return point;
}

} // namespace

void WrapLongitudes(double west, vtkPolyData *output) {
  for (vtkIdType k = 0; k < output->GetNumberOfPoints(); k++) {
    Vector point = PointOf(output, k);
    point[0] -= Turn * std::floor((point[0] - west) / Turn);
    output->GetPoints()->SetPoint(k, point.data());
  }
}

void CutAtJumps(double west, vtkPolyData *curves) {
  vtkNew<vtkCellArray> lines;
  vtkNew<vtkCellData> before;
  before->ShallowCopy(curves->GetCellData());
  vtkCellData *cells = curves->GetCellData();
  cells->Initialize();
  cells->CopyAllocate(before);
  const vtkIdType isolated = curves->GetNumberOfVerts();
  for (vtkIdType k = 0; k < isolated; k++)
    cells->CopyData(before, k, k);
  vtkNew<vtkIdList> ids;
  for (vtkIdType line = 0; line < curves->GetNumberOfLines(); line++) {
    curves->GetLines()->GetCellAtId(line, ids);
    std::vector<vtkIdType> part{ids->GetId(0)};
    auto finish = [&] {
      if (part.size() < 2)
        return;
      const vtkIdType cell =
          isolated + lines->InsertNextCell(static_cast<vtkIdType>(part.size()), part.data());
      cells->CopyData(before, isolated + line, cell);
      if (vtkDataArray *lengths = cells->GetArray("Length"))
        lengths->SetComponent(cell, 0, LengthOf(curves, part));
    };
    for (vtkIdType k = 1; k < ids->GetNumberOfIds(); k++) {
      const vtkIdType last = ids->GetId(k - 1), next = ids->GetId(k);
      Vector from = PointOf(curves, last), to = PointOf(curves, next);
      const double jump = Turn * std::round((to[0] - from[0]) / Turn),
                   middle = (from[0] + to[0] - jump) / 2;
      if (jump != 0 && middle >= west && middle <= west + Turn) {
        to[0] -= jump;
        part.push_back(CopyPoint(curves, next, to));
        finish();
        part.clear();
      } else if (jump != 0) {
        finish();
        from[0] += jump;
        part = {CopyPoint(curves, last, from)};
      }
      part.push_back(next);
    }
    finish();
  }
  curves->SetLines(lines);
}

} // namespace mfa
