#include "Domains/Curvilinear.h"

#include "Common/Arrays.h"
#include "Domains/Assemble.h"

#include <vtkMath.h>
#include <vtkStructuredGrid.h>

#include <climits>
#include <cmath>
#include <numeric>
#include <utility>

namespace mfa {
namespace {

// Of the grid's points: with more missing, what is made up for them would outweigh the rest.
constexpr double MostMissing = 0.45;
constexpr int Probes = 8; // along each axis of what two pieces share

Placement Then(const Placement &first, const Placement &second) {
  const auto &a = second.Turn, &b = first.Turn;
  return {{a[0] * b[0] + a[1] * b[2], a[0] * b[1] + a[1] * b[3], a[2] * b[0] + a[3] * b[2],
           a[2] * b[1] + a[3] * b[3]},
          second(first.Shift)};
}

Placement Inverse(const Placement &given) {
  Placement inverse{{given.Turn[0], given.Turn[2], given.Turn[1], given.Turn[3]}, {}};
  const Index shift = inverse(given.Shift);
  inverse.Shift = {-shift[0], -shift[1]};
  return inverse;
}

// The first and the last point of a piece, once it is placed.
std::array<Index, 2> CornersOf(const Piece &piece, const Placement &placement) {
  const Index a = placement(piece.Low), b = placement(piece.High);
  return {
      {{std::min(a[0], b[0]), std::min(a[1], b[1])}, {std::max(a[0], b[0]), std::max(a[1], b[1])}}};
}

double Distance(const Piece &a, Index i, const Piece &b, Index j) {
  return std::sqrt(vtkMath::Distance2BetweenPoints(a.PointAt(a.PointId(i)).data(),
                                                   b.PointAt(b.PointId(j)).data()));
}

// How far another point may be from one of a piece's, and still be the same.
double Near(const Piece &piece, Index at) {
  return SamePoint * Distance(piece, at, piece,
                              {at[0] + (at[0] < piece.High[0] ? 1 : -1),
                               at[1] + (at[1] < piece.High[1] ? 1 : -1)});
}

// With the second placed among the first one's lines. A single point in common says nothing, and
// nor does a pole.
bool Agree(const Piece &first, const Piece &second, const Placement &placement) {
  auto [low, high] = CornersOf(second, placement);
  for (size_t a = 0; a < 2; a++) {
    low[a] = std::max(low[a], first.Low[a]);
    high[a] = std::min(high[a], first.High[a]);
    if (high[a] < low[a])
      return false;
  }
  const Placement back = Inverse(placement);
  bool apart = false;
  for (int k = 0; k < (Probes + 1) * (Probes + 1); k++) {
    const Index at{low[0] + (high[0] - low[0]) * (k % (Probes + 1)) / Probes,
                   low[1] + (high[1] - low[1]) * (k / (Probes + 1)) / Probes};
    const double near = Near(first, at);
    if (!(Distance(first, at, second, back(at)) <= near))
      return false;
    apart |= Distance(first, at, first, low) > near;
  }
  return apart;
}

// Each way in which a contact puts its second piece among the first one's lines.
std::vector<Placement> Match(const Piece &first, const Piece &second, const Contact &contact) {
  std::vector<Placement> found;
  for (const auto &[ours, theirs] : contact.Points) {
    const Index to{static_cast<int>(ours % first.Size[0]), static_cast<int>(ours / first.Size[0])},
        from{static_cast<int>(theirs % second.Size[0]), static_cast<int>(theirs / second.Size[0])};
    const bool known = std::any_of(found.begin(), found.end(),
                                   [&](const Placement &each) { return each(from) == to; });
    for (int way = 0; way < 8 && !known; way++) {
      const int x = way & 1 ? -1 : 1, y = way & 2 ? -1 : 1;
      Placement placement{way & 4 ? std::array{0, x, y, 0} : std::array{x, 0, 0, y}, {}};
      const Index turned = placement(from);
      placement.Shift = {to[0] - turned[0], to[1] - turned[1]};
      if (Agree(first, second, placement))
        found.push_back(placement);
    }
  }
  return found;
}

class Layout {
public:
  // False if a contact does not fit in, other than across a seam.
  bool Place(const Group &group) {
    std::vector<std::vector<Placement>> matches;
    for (const Contact &contact : group.Contacts)
      if (matches
              .emplace_back(
                  Match(*group.Pieces[contact.First], *group.Pieces[contact.Second], contact))
              .empty())
        return false;
    std::vector<bool> placed(group.Pieces.size());
    this->Placements.resize(placed.size());
    placed[0] = true;
    for (bool grew = true; std::exchange(grew, false);)
      for (size_t k = 0; k < matches.size(); k++) {
        const size_t a = group.Contacts[k].First, b = group.Contacts[k].Second;
        if (placed[a] == placed[b])
          continue;
        if (placed[a])
          this->Placements[b] = Then(matches[k][0], this->Placements[a]);
        else
          this->Placements[a] = Then(Inverse(matches[k][0]), this->Placements[b]);
        grew = placed[a] = placed[b] = true;
      }
    for (size_t k = 0; k < matches.size(); k++)
      for (const Placement &match : matches[k])
        if (!this->Admit(Then(match, this->Placements[group.Contacts[k].First]),
                         this->Placements[group.Contacts[k].Second]))
          return false;
    return true;
  }

  // Moves the first point to 0, 0.
  Index Measure(const std::vector<Piece *> &pieces) {
    Index low{INT_MAX, INT_MAX}, size{INT_MIN, INT_MIN};
    for (size_t k = 0; k < pieces.size(); k++)
      for (size_t a = 0; a < 2; a++) {
        low[a] = std::min(low[a], CornersOf(*pieces[k], this->Placements[k])[0][a]);
        size[a] = std::max(size[a], CornersOf(*pieces[k], this->Placements[k])[1][a]);
      }
    for (size_t a = 0; a < 2; a++) {
      size[a] = (this->Period[a] ? this->Period[a] : size[a] - low[a]) + 1;
      for (Placement &placement : this->Placements)
        placement.Shift[a] -= low[a];
    }
    return size;
  }

  std::vector<Placement> Placements;
  Index Period{};

private:
  // Two placements of one piece may differ by whole periods.
  bool Admit(const Placement &a, const Placement &b) {
    for (size_t axis = 0; axis < 2; axis++)
      this->Period[axis] = std::gcd(this->Period[axis], a.Shift[axis] - b.Shift[axis]);
    return a.Turn == b.Turn;
  }
};

} // namespace

vtkSmartPointer<vtkDataSet> JoinCurvilinear(const Group &group) {
  Layout layout;
  if (!std::all_of(group.Pieces.begin(), group.Pieces.end(),
                   [](Piece *piece) { return piece->IsGrid; }) ||
      !layout.Place(group))
    return nullptr;
  const Index size = layout.Measure(group.Pieces);
  const size_t count = static_cast<size_t>(size[0]) * static_cast<size_t>(size[1]);
  double given = 0;
  for (const Piece *piece : group.Pieces)
    given += static_cast<double>(piece->High[0] - piece->Low[0] + 1) *
             (piece->High[1] - piece->Low[1] + 1);
  if (given < (1 - MostMissing) * static_cast<double>(count))
    return nullptr;
  auto grid = vtkSmartPointer<vtkStructuredGrid>::New();
  grid->SetDimensions(size[0], size[1], 1);
  double *points = AddPoints(grid, count);
  std::fill_n(points, 3 * count, NAN);
  bool agree = true;
  FillGrid(group.Pieces, layout.Placements, size, layout.Period, grid,
           [&](const Piece &piece, vtkIdType from, vtkIdType to) {
             const Vector point = piece.PointAt(from);
             if (std::isnan(points[3 * to])) {
               std::copy(point.begin(), point.end(), points + 3 * to);
               return;
             }
             const Index at{static_cast<int>(from % piece.Size[0]),
                            static_cast<int>(from / piece.Size[0])};
             agree &= std::sqrt(vtkMath::Distance2BetweenPoints(point.data(), points + 3 * to)) <=
                      Near(piece, at);
           });
  return agree ? grid : nullptr;
}

} // namespace mfa
