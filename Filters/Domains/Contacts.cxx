#include "Domains/Contacts.h"

#include "Common/Sets.h"
#include "Input/Fitting.h"

#include <vtkDataArray.h>
#include <vtkDataSet.h>
#include <vtkGenericCell.h>
#include <vtkLine.h>
#include <vtkMath.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace mfa {
namespace {

// Of a box's diagonal: the gap that rounding may leave between two.
constexpr double Gap = 1e-4;
// Of their range: blocks whose values differ by more than this at most of the places that they
// share are separate things. A coarse grid and a fine one differ by their errors.
constexpr double Disagreement = 0.05;
// The mean cosine between the normals on the two sides of a contact. Faces of a box have 0.
constexpr double LeastCosine = 0.5;
// Of the probes of both: if this many lie in the other block, the two cover the same ground.
constexpr double AllCovered = 0.95;
constexpr size_t MostProbes = 64;

double Distance(const Vector &a, const Vector &b) {
  return std::sqrt(vtkMath::Distance2BetweenPoints(a.data(), b.data()));
}

double ValueAt(const Piece &piece, vtkIdType id) {
  vtkDataArray *array = piece.Field.Array;
  return piece.Field.Component >= 0
             ? array->GetComponent(id, piece.Field.Component)
             : vtkMath::Norm(array->GetTuple(id), array->GetNumberOfComponents());
}

double ValueIn(const Piece &piece, vtkIdType id, vtkCell *cell,
               const std::vector<double> &weights) {
  double value = piece.Field.OnCells ? ValueAt(piece, id) : 0;
  for (size_t k = 0; !piece.Field.OnCells && k < weights.size(); k++)
    value += weights[k] * ValueAt(piece, cell->GetPointId(static_cast<int>(k)));
  return value;
}

Vector CornerOf(const Piece &piece, vtkCell *cell, int k) {
  return piece.PointAt(cell->GetPointId(k));
}

Vector NormalOf(const Piece &piece, vtkCell *cell) {
  Vector normal{}, own{};
  for (int k = 2; k < cell->GetNumberOfPoints(); k++) {
    Vector a = CornerOf(piece, cell, k - 1), b = CornerOf(piece, cell, k);
    vtkMath::Subtract(a.data(), CornerOf(piece, cell, 0).data(), a.data());
    vtkMath::Subtract(b.data(), CornerOf(piece, cell, 0).data(), b.data());
    vtkMath::Cross(a.data(), b.data(), own.data());
    normal = vtkMath::Norm(own.data()) > vtkMath::Norm(normal.data()) ? own : normal;
  }
  vtkMath::Normalize(normal.data());
  return normal;
}

// What probing the rim of each of two pieces in the other has found.
class Survey {
public:
  Survey(Piece &first, Piece &second) {
    this->Probe(first, second, false);
    this->Probe(second, first, true);
  }

  bool AreSeparate(Piece &first, Piece &second) const {
    if (this->Inside >= AllCovered * this->Tried && this->Inside > 0)
      return true;
    if (std::all_of(this->Differences.begin(), this->Differences.end(),
                    [](double d) { return d == 0; }))
      return false;
    const double allowed = Disagreement * RangeOf(first, second);
    return 2 * std::count_if(this->Differences.begin(), this->Differences.end(),
                             [&](double d) { return d > allowed; }) >
           this->Differences.end() - this->Differences.begin();
  }
  bool AreOne() const { return this->Met > 0 && this->Cosines >= LeastCosine * this->Met; }

  std::vector<std::array<vtkIdType, 2>> Points;

private:
  static double RangeOf(const Piece &first, const Piece &second) {
    double range[2] = {HUGE_VAL, -HUGE_VAL};
    FindKnownRange(first.Data, first.Field, range);
    FindKnownRange(second.Data, second.Field, range);
    return range[1] - range[0];
  }

  void Compare(double ours, double theirs) {
    if (std::isfinite(ours - theirs))
      this->Differences.push_back(std::abs(ours - theirs));
  }

  void ProbeCell(Piece &from, const Piece::Edge &edge, double reach, Piece &in) {
    from.Data->GetCell(edge.Cell, this->Ours);
    const auto corners = static_cast<size_t>(this->Ours->GetNumberOfPoints());
    const std::vector<double> even(corners, 1 / static_cast<double>(corners));
    Vector centre{};
    for (size_t k = 0; k < 3 * corners; k++)
      centre[k % 3] += even[0] * CornerOf(from, this->Ours, static_cast<int>(k / 3))[k % 3];
    const double inward = std::sqrt(vtkLine::DistanceToLine(
        centre.data(), from.PointAt(edge.Points[0]).data(), from.PointAt(edge.Points[1]).data()));
    const vtkIdType id =
        in.Locate(centre, std::min(reach, inward / 2), this->Theirs, this->Weights);
    if (id < 0)
      return;
    this->Inside++;
    this->Compare(ValueIn(from, edge.Cell, this->Ours, even),
                  ValueIn(in, id, this->Theirs, this->Weights));
  }

  // Whether both ends of the edge lie on the other piece.
  bool ProbeEdge(Piece &from, const Piece::Edge &edge, double reach, Piece &in, bool swapped) {
    const Vector end = from.PointAt(edge.Points[0]);
    if (in.Locate(from.PointAt(edge.Points[1]), reach, this->Theirs, this->Weights) < 0)
      return false;
    const vtkIdType id = in.Locate(end, reach, this->Theirs, this->Weights);
    if (id < 0)
      return false;
    from.Data->GetCell(edge.Cell, this->Ours);
    this->Cosines += std::abs(
        vtkMath::Dot(NormalOf(from, this->Ours).data(), NormalOf(in, this->Theirs).data()));
    this->Met++;
    if (!from.Field.OnCells)
      this->Compare(ValueAt(from, edge.Points[0]), ValueIn(in, id, this->Theirs, this->Weights));
    const auto nearest = static_cast<int>(
        std::max_element(this->Weights.begin(), this->Weights.end()) - this->Weights.begin());
    const vtkIdType theirs = this->Theirs->GetPointId(nearest);
    if (Distance(end, in.PointAt(theirs)) <= reach)
      this->Points.push_back(swapped ? std::array{theirs, edge.Points[0]}
                                     : std::array{edge.Points[0], theirs});
    return true;
  }

  // The edges are taken in a scattered order, until enough of them have met the other piece.
  void Probe(Piece &from, Piece &in, bool swapped) {
    const std::vector<Piece::Edge> &rim = from.Rim();
    size_t stride = rim.size() * 5 / 13 + 1, met = 0;
    while (std::gcd(stride, rim.size()) > 1)
      stride++;
    for (size_t k = 0; k < rim.size() && met < MostProbes; k++) {
      const Piece::Edge &edge = rim[k * stride % rim.size()];
      const double reach =
          SamePoint * Distance(from.PointAt(edge.Points[0]), from.PointAt(edge.Points[1]));
      if (!(reach > 0))
        continue;
      this->Tried++;
      if (this->ProbeEdge(from, edge, reach, in, swapped)) {
        this->ProbeCell(from, edge, reach, in);
        met++;
      }
    }
  }

  vtkNew<vtkGenericCell> Ours, Theirs;
  std::vector<double> Weights, Differences;
  double Tried = 0, Met = 0, Inside = 0, Cosines = 0;
};

} // namespace

std::vector<std::array<size_t, 2>> TouchingBoxes(const std::vector<Box> &given) {
  std::vector<std::pair<Box, size_t>> boxes;
  for (Box box : given) {
    const double gap = Gap * std::hypot(box[1] - box[0], box[3] - box[2], box[5] - box[4]);
    for (size_t k = 0; k < 6; k++)
      box[k] += k % 2 ? gap : -gap;
    boxes.emplace_back(std::isfinite(gap) ? box : Box{1, 0, 1, 0, 1, 0}, boxes.size());
  }
  std::sort(boxes.begin(), boxes.end());
  std::vector<std::array<size_t, 2>> pairs;
  for (auto a = boxes.begin(); a != boxes.end(); ++a)
    for (auto b = a + 1; b != boxes.end() && b->first[0] <= a->first[1]; ++b) {
      bool touch = true;
      for (size_t c = 0; c < 6; c += 2)
        touch &= std::max(a->first[c], b->first[c]) <= std::min(a->first[c + 1], b->first[c + 1]);
      if (touch)
        pairs.push_back({std::min(a->second, b->second), std::max(a->second, b->second)});
    }
  std::sort(pairs.begin(), pairs.end());
  return pairs;
}

std::vector<Group> FindGroups(const std::vector<Piece *> &pieces) {
  std::vector<Box> boxes;
  boxes.reserve(pieces.size());
  for (const Piece *piece : pieces)
    boxes.push_back(piece->Bounds);
  std::vector<Contact> contacts;
  std::vector<std::array<size_t, 2>> separate;
  for (const auto &[a, b] : TouchingBoxes(boxes)) {
    if (pieces[a]->Field.OnCells != pieces[b]->Field.OnCells ||
        pieces[a]->Field.Name != pieces[b]->Field.Name)
      continue;
    Survey survey(*pieces[a], *pieces[b]);
    if (survey.AreSeparate(*pieces[a], *pieces[b]))
      separate.push_back({a, b});
    else if (survey.AreOne())
      contacts.push_back({a, b, std::move(survey.Points)});
  }
  // Blocks that are listed together most likely belong together, so those are joined first.
  std::stable_sort(contacts.begin(), contacts.end(), [](const Contact &a, const Contact &b) {
    return a.Second - a.First < b.Second - b.First;
  });
  Sets sets(pieces.size());
  for (const Contact &contact : contacts) {
    const size_t a = sets.Find(contact.First), b = sets.Find(contact.Second);
    if (a != b && std::none_of(separate.begin(), separate.end(), [&](const auto &pair) {
          return std::minmax({sets.Find(pair[0]), sets.Find(pair[1])}) == std::minmax({a, b});
        }))
      sets.Join(a, b);
  }
  std::map<size_t, Group> groups;
  std::vector<size_t> within(pieces.size());
  for (size_t k = 0; k < pieces.size(); k++) {
    Group &group = groups[sets.Find(k)];
    within[k] = group.Members.size();
    group.Members.push_back(k);
    group.Pieces.push_back(pieces[k]);
  }
  for (Contact &contact : contacts)
    if (sets.Find(contact.First) == sets.Find(contact.Second))
      groups[sets.Find(contact.First)].Contacts.push_back(
          {within[contact.First], within[contact.Second], std::move(contact.Points)});
  std::vector<Group> found;
  for (auto &[first, group] : groups)
    if (group.Members.size() > 1)
      found.push_back(std::move(group));
  return found;
}

} // namespace mfa
