#include "Domains/Join.h"

#include "Common/Joined.h"
#include "Common/ModelFormat.h"
#include "Common/Sets.h"
#include "Common/Structured.h"
#include "Domains/Assemble.h"
#include "Domains/Curvilinear.h"
#include "Domains/Straight.h"
#include "Input/Samples.h"
#include "Pipeline/Gather.h"

#include <vtkFieldData.h>
#include <vtkMath.h>
#include <vtkUniformGridAMR.h>

#include <cmath>
#include <list>

namespace mfa {
namespace {

// In spans: how far apart the ends of a curve may be at a seam. Samples on cells leave a span's
// gap.
constexpr double ModelReach = 1, SampleReach = 3;
constexpr int Shared = -1;

// What every rank knows of every block.
struct Entry {
  Place Where;
  int Rank; // or Shared
  bool IsModel, IsVolume;
  double Spans; // about
  Box Bounds;
};

bool IsSolid(vtkDataSet *data, const Choice &choice, const Job &job) {
  try {
    return IsVolume(data) || (job.KeepsLayers && HasDistinctLayers(data, {Select(data, choice)}));
  } catch (const Error &) { // its fault is reported when the block is taken
    return false;
  }
}

std::vector<Entry> ListEntries(const std::map<Place, Block> &blocks,
                               const std::vector<Place> &shared, const Choice &choice, Job &job) {
  constexpr size_t width = 12;
  std::vector<double> rows;
  for (const auto &[place, block] : blocks) {
    const bool inPieces = std::binary_search(shared.begin(), shared.end(), place);
    rows.insert(rows.end(), {static_cast<double>(place.first), static_cast<double>(place.second),
                             static_cast<double>(inPieces ? Shared : job.Piece),
                             static_cast<double>(IsModel(block.Data)),
                             static_cast<double>(IsSolid(block.Data, choice, job)),
                             static_cast<double>(block.Data->GetNumberOfCells())});
    const double *bounds = block.Data->GetBounds();
    rows.insert(rows.end(), bounds, bounds + 6);
  }
  if (job.Ranks)
    rows = job.Ranks->Concatenate(rows);
  std::map<std::pair<Place, int>, Entry> all;
  for (const double *row = rows.data(); row != rows.data() + rows.size(); row += width) {
    Entry entry{{static_cast<unsigned>(row[0]), static_cast<unsigned>(row[1])},
                static_cast<int>(row[2]),
                row[3] != 0,
                row[4] != 0,
                row[5],
                {}};
    std::copy_n(row + 6, 6, entry.Bounds.begin());
    const auto [known, fresh] = all.insert({{entry.Where, entry.Rank}, entry});
    known->second.IsVolume |= entry.IsVolume;
    known->second.Spans += fresh ? 0 : entry.Spans;
    for (size_t k = 0; k < 6; k++)
      known->second.Bounds[k] = k % 2 ? std::max(known->second.Bounds[k], entry.Bounds[k])
                                      : std::min(known->second.Bounds[k], entry.Bounds[k]);
  }
  std::vector<Entry> entries;
  entries.reserve(all.size());
  for (const auto &[key, entry] : all)
    entries.push_back(entry);
  return entries;
}

// Whether all the pieces lie in the plane of three of their points.
bool AreFlat(const std::vector<Piece *> &pieces) {
  constexpr double thickness = 1e-5; // of their extent
  std::vector<Vector> points;
  for (const Piece *piece : pieces)
    for (vtkIdType k = 0; k < piece->Data->GetNumberOfPoints(); k++)
      vtkMath::Subtract(piece->PointAt(k).data(), pieces[0]->PointAt(0).data(),
                        points.emplace_back().data());
  const Vector far =
      *std::max_element(points.begin(), points.end(), [](const Vector &a, const Vector &b) {
        return vtkMath::Norm(a.data()) < vtkMath::Norm(b.data());
      });
  Vector normal{}, own{};
  for (const Vector &point : points) {
    vtkMath::Cross(far.data(), point.data(), own.data());
    normal = vtkMath::Norm(own.data()) > vtkMath::Norm(normal.data()) ? own : normal;
  }
  vtkMath::Normalize(normal.data());
  return std::all_of(points.begin(), points.end(), [&](const Vector &point) {
    return std::abs(vtkMath::Dot(normal.data(), point.data())) <=
           thickness * vtkMath::Norm(far.data());
  });
}

// Null for grids on a curved surface that are not parts of one grid.
vtkSmartPointer<vtkDataSet> JoinGroup(const Group &group) {
  if (auto grid = JoinStraight(group.Pieces))
    return grid;
  auto joined = JoinCurvilinear(group);
  const bool meshes = std::none_of(group.Pieces.begin(), group.Pieces.end(),
                                   [](Piece *piece) { return piece->IsGrid; });
  if (!joined && (meshes || AreFlat(group.Pieces)))
    joined = JoinAsMesh(group.Pieces);
  if (joined)
    MarkJoined(joined);
  return joined;
}

class Maker {
public:
  Maker(const std::map<Place, Block> &blocks, const std::vector<Place> &shared,
        const Choice &choice, Job &job)
      : Blocks(blocks), Work(job), Entries(ListEntries(blocks, shared, choice, job)) {}

  Joining Make(const Choice &choice, bool nested) {
    std::vector<Box> boxes;
    for (const Entry &entry : this->Entries)
      boxes.push_back(entry.Bounds);
    std::vector<bool> touches(boxes.size());
    Sets models(boxes.size());
    for (const auto &[a, b] : TouchingBoxes(boxes))
      if (this->Entries[a].IsVolume && this->Entries[b].IsVolume) {
        this->Work.Warn(
            "Blocks of a volume touch, but each is taken by itself: isosurfaces end at the "
            "seams, and are counted so. For one surface, apply Resample To Image first; to "
            "a model, after MFA Sample.");
      } else if (!this->Entries[a].IsVolume && !this->Entries[b].IsVolume &&
                 this->Entries[a].IsModel == this->Entries[b].IsModel) {
        touches[a] = touches[b] = true;
        models.Join(a, b);
      }
    for (size_t k = 0; k < boxes.size(); k++)
      if (touches[k] && this->Entries[k].IsModel)
        this->Loosen(k, models.Find(k), ModelReach);
      else if (touches[k])
        this->Fetch(k, choice);
    for (const Group &group : this->FindAll(nested))
      this->Add(group);
    return std::move(this->Made);
  }

private:
  bool IsOurs(size_t k) const {
    const Entry &entry = this->Entries[k];
    return (entry.Rank == Shared || entry.Rank == this->Work.Piece) &&
           this->Blocks.count(entry.Where);
  }

  void Loosen(size_t k, size_t family, double spans) {
    const Entry &entry = this->Entries[k];
    const Box &box = entry.Bounds;
    const double diagonal = std::hypot(box[1] - box[0], box[3] - box[2], box[5] - box[4]);
    if (entry.Rank == Shared || this->IsOurs(k))
      this->Made.Loose[entry.Where] = {family, spans * diagonal /
                                                   std::sqrt(2 * std::max(entry.Spans, 1.0))};
  }

  void Fetch(size_t k, const Choice &choice) {
    const auto data = Gather(
        this->Work.Ranks, this->IsOurs(k) ? this->Blocks.at(this->Entries[k].Where).Data : nullptr);
    try {
      this->Pieces.push_back(&this->Storage.emplace_back(data, choice));
      this->Numbers.push_back(k);
    } catch (const Error &) { // it stays by itself, and its fault is reported then
    }
  }

  // The levels of AMR are one domain, whatever their values.
  std::vector<Group> FindAll(bool nested) const {
    if (!nested || this->Pieces.size() < 2)
      return FindGroups(this->Pieces);
    Group all{this->Pieces, std::vector<size_t>(this->Pieces.size()), {}};
    std::iota(all.Members.begin(), all.Members.end(), 0);
    return {all};
  }

  void Add(const Group &group) {
    Domain domain{{}, {}, JoinGroup(group)};
    for (const size_t member : group.Members) {
      const size_t k = this->Numbers[member];
      domain.Places.push_back(this->Entries[k].Where);
      if (this->IsOurs(k) || this->Entries[k].Rank == Shared)
        domain.Ours.push_back(this->Entries[k].Where);
      if (!domain.Data)
        this->Loosen(k, this->Entries.size() + group.Members[0], SampleReach);
    }
    if (!domain.Data) {
      this->Work.Warn(
          Text(group.Members.size(),
               " blocks make one curved surface but not one grid, as the faces of a cubed sphere "
               "do, so they are fitted apart. Curves are joined where their ends agree, with "
               "Certified = 0, and critical points at the seams may be missed. To avoid that, "
               "resample them onto one grid."));
      return;
    }
    domain.Data->GetFieldData()->ShallowCopy(group.Pieces[0]->Data->GetFieldData());
    this->Made.Domains.push_back(std::move(domain));
  }

  const std::map<Place, Block> &Blocks;
  Job &Work;
  std::vector<Entry> Entries;
  std::list<Piece> Storage;
  std::vector<Piece *> Pieces;
  std::vector<size_t> Numbers; // of their entries
  Joining Made;
};

} // namespace

const Joining &Joiner::Get(vtkCompositeDataSet *input, const std::map<Place, Block> &blocks,
                           const std::vector<Place> &shared, const Choice &choice, uint64_t stamp,
                           Job &job) {
  std::string key =
      Text(stamp, " ", job.Pieces, " ", job.Ranks != nullptr, " ", job.KeepsLayers, choice.Key());
  for (const auto &[place, block] : blocks)
    key += Text(" ", place.first, " ", place.second, " ", block.Data->vtkObject::GetMTime(), " ",
                block.Data->GetMTime());
  if (job.Ranks ? job.Ranks->Any(key != this->Key) : key != this->Key) {
    this->Clear();
    this->Made = Maker(blocks, shared, choice, job)
                     .Make(choice, vtkUniformGridAMR::SafeDownCast(input) != nullptr);
    this->Key = key;
  }
  return this->Made;
}

} // namespace mfa
