#include "Domains/Straight.h"

#include "Common/Arrays.h"
#include "Common/Joined.h"
#include "Common/Structured.h"
#include "Domains/Assemble.h"

#include <cmath>

namespace mfa {
namespace {

// Blank lines around a nested grid's pieces. They let its fit reach the edge of its cells, and give
// the smallest piece enough lines for any degree.
constexpr int Margin = 4;
// Relative: spacings that are those of one level.
constexpr double SameSpacing = 0.05;

double SpacingOf(const Piece &piece, size_t a) {
  const std::vector<double> &lines = piece.Straight->Lines[a];
  return (lines.back() - lines.front()) / static_cast<double>(lines.size() - 1);
}

struct Line {
  double At, Spacing; // the least beside it
  bool Starts;        // some piece has a cell after it
};

// The lines of all the pieces along an axis.
class Axis {
public:
  Axis(const std::vector<Piece *> &pieces, size_t a) : A(a) {
    std::vector<Line> all;
    for (const Piece *piece : pieces) {
      const double *at = piece->Straight->Lines[a].data();
      for (int k = piece->Low[a]; k <= piece->High[a]; k++)
        all.push_back({at[k],
                       std::min(k > piece->Low[a] ? at[k] - at[k - 1] : INFINITY,
                                k < piece->High[a] ? at[k + 1] - at[k] : INFINITY),
                       k < piece->High[a]});
    }
    if (!std::all_of(all.begin(), all.end(), [](const Line &line) { return line.Spacing > 0; }))
      throw Error("the coordinates of a block's lines are equal, out of order or not finite");
    std::stable_sort(all.begin(), all.end(),
                     [](const Line &x, const Line &y) { return x.At < y.At; });
    for (const Line &line : all)
      if (!this->Lines.empty() &&
          line.At - this->Lines.back().At <=
              SamePoint * std::min(line.Spacing, this->Lines.back().Spacing))
        this->Lines.back().Starts |= line.Starts;
      else
        this->Lines.push_back(line);
  }

  // Whether each piece has all the lines that lie within it.
  bool Suits(const Piece &piece) const {
    return this->NumberOf(piece, piece.High[this->A]) - this->NumberOf(piece, piece.Low[this->A]) ==
           piece.High[this->A] - piece.Low[this->A];
  }

  // Of one of a piece's lines.
  int NumberOf(const Piece &piece, int line) const {
    const double at = piece.Straight->Lines[this->A][static_cast<size_t>(line)];
    return static_cast<int>(
               std::upper_bound(this->Lines.begin(), this->Lines.end(), at,
                                [](double t, const Line &each) { return t < each.At; }) -
               this->Lines.begin()) -
           1;
  }

  void AddMargins() {
    std::vector<Line> all;
    auto run = [&](double from, double step, int count) {
      for (int k = 1; k <= count; k++)
        all.push_back({from + k * step, step, false});
    };
    const Line &first = this->Lines.front();
    run(first.At - (Margin + 1) * first.Spacing, first.Spacing, Margin);
    for (size_t k = 0; k + 1 < this->Lines.size(); k++) {
      const Line &here = this->Lines[k], &next = this->Lines[k + 1];
      all.push_back(here);
      const double gap = next.At - here.At,
                   steps = std::round(gap / std::max(here.Spacing, next.Spacing));
      if (!here.Starts && steps <= 2 * Margin + 1) {
        run(here.At, gap / std::max(steps, 1.0), static_cast<int>(steps) - 1);
      } else if (!here.Starts) {
        run(here.At, here.Spacing, Margin);
        run(next.At - (Margin + 1) * next.Spacing, next.Spacing, Margin);
      }
    }
    all.push_back(this->Lines.back());
    run(this->Lines.back().At, this->Lines.back().Spacing, Margin);
    this->Lines = std::move(all);
  }

  std::vector<Line> Lines;

private:
  size_t A;
};

bool Conform(const std::vector<Piece *> &pieces) {
  const std::array axes{Axis(pieces, 0), Axis(pieces, 1)};
  return std::all_of(pieces.begin(), pieces.end(), [&](const Piece *piece) {
    return axes[0].Suits(*piece) && axes[1].Suits(*piece);
  });
}

vtkSmartPointer<vtkDataSet> JoinLevel(const std::vector<Piece *> &pieces, bool nested) {
  const std::array<double, 9> &frame = pieces[0]->Straight->Frame;
  std::vector<Placement> placements(pieces.size());
  auto grid = vtkSmartPointer<vtkRectilinearGrid>::New();
  std::array<int, 3> dimensions{1, 1, 1};
  for (size_t c = 0; c < 3; c++) {
    const auto plane = NewArray<vtkDoubleArray>("coordinates", 1);
    plane->SetValue(0, frame[c]);
    SetCoordinates(grid, c, plane);
  }
  Index size{};
  for (size_t a = 0; a < 2; a++) {
    Axis axis(pieces, a);
    if (nested)
      axis.AddMargins();
    for (size_t k = 0; k < pieces.size(); k++)
      placements[k].Shift[a] = axis.NumberOf(*pieces[k], pieces[k]->Low[a]) - pieces[k]->Low[a];
    const size_t c = frame[3 + 3 * a] != 0 ? 0 : frame[4 + 3 * a] != 0 ? 1 : 2;
    const auto coordinates = NewArray<vtkDoubleArray>("coordinates", axis.Lines.size());
    std::transform(axis.Lines.begin(), axis.Lines.end(), coordinates->Begin(),
                   [&](const Line &line) { return frame[3 + 3 * a + c] * line.At; });
    SetCoordinates(grid, c, coordinates);
    dimensions[c] = size[a] = static_cast<int>(axis.Lines.size());
  }
  if (static_cast<double>(size[0]) * size[1] > MFA_MAX_SPANS)
    throw Error(Text("the blocks together have ", size[0], " x ", size[1],
                     " lines, past the limit of ", +MFA_MAX_SPANS,
                     " spans. Load fewer levels, or turn JoinBlocks off"));
  grid->SetDimensions(dimensions.data());
  FillGrid(pieces, placements, size, {}, grid);
  return grid;
}

// Pieces of one spacing make a level, or several if their lines do not agree.
std::vector<std::vector<Piece *>> SortIntoLevels(std::vector<Piece *> pieces) {
  auto area = [](const Piece *piece) { return SpacingOf(*piece, 0) * SpacingOf(*piece, 1); };
  std::stable_sort(pieces.begin(), pieces.end(),
                   [&](Piece *a, Piece *b) { return area(a) < area(b); });
  std::vector<std::vector<Piece *>> levels;
  for (auto from = pieces.begin(), to = from; from != pieces.end(); from = to) {
    to = std::find_if(from, pieces.end(),
                      [&](Piece *piece) { return area(piece) > (1 + SameSpacing) * area(*from); });
    if (Conform({from, to})) {
      levels.emplace_back(from, to);
      continue;
    }
    levels.emplace_back();
    for (auto each = from; each != to; ++each) {
      levels.back().push_back(*each);
      if (!Conform(levels.back())) {
        levels.back().pop_back();
        levels.push_back({*each});
      }
    }
  }
  return levels;
}

} // namespace

vtkSmartPointer<vtkDataSet> JoinStraight(std::vector<Piece *> pieces) {
  for (const Piece *piece : pieces)
    for (size_t k = 0; k < 9; k++)
      if (!piece->Straight || std::abs(piece->Straight->Frame[k] - pieces[0]->Straight->Frame[k]) >
                                  (k < 3 ? SamePoint * SpacingOf(*piece, 0) : 0))
        return nullptr;
  pieces.erase(std::remove_if(pieces.begin(), pieces.end(),
                              [](Piece *piece) { return piece->High[0] < piece->Low[0]; }),
               pieces.end());
  if (pieces.empty())
    return nullptr;
  const auto levels =
      Conform(pieces) ? std::vector<std::vector<Piece *>>{pieces} : SortIntoLevels(pieces);
  vtkSmartPointer<vtkDataSet> coarser;
  for (auto level = levels.rbegin(); level != levels.rend(); ++level) {
    const auto grid = JoinLevel(*level, levels.size() > 1);
    MarkJoined(grid, coarser);
    coarser = grid;
  }
  return coarser;
}

} // namespace mfa
