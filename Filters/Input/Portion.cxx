#include "Input/Portion.h"

#include "Common/Arrays.h"
#include "Common/Joined.h"
#include "Common/ModelFormat.h"
#include "Common/Spline.h"
#include "Domains/Flatten.h"
#include "Input/Sampling.h"
#include "Pipeline/Gather.h"
#include "Pipeline/Job.h"
#include "Pipeline/Parcels.h"

#include <vtkCellData.h>
#include <vtkExtentTranslator.h>
#include <vtkPointData.h>

namespace mfa {
namespace {

// A hidden cell hides points that another rank may have, and a magnitude's fill values are sought
// in each of the vector's components by itself.
bool CanBeSpread(vtkDataSet *piece, const std::vector<Selection> &selections) {
  const std::vector<bool> hidden = Flagged(piece->GetCellData(), vtkDataSetAttributes::HIDDENCELL);
  return (selections[0].OnCells || std::find(hidden.begin(), hidden.end(), true) == hidden.end()) &&
         std::none_of(selections.begin(), selections.end(),
                      [](const Selection &each) { return each.Component == Doubles::Magnitude; });
}

vtkSmartPointer<vtkDataSet> WithoutArrays(vtkDataSet *piece) {
  if (!piece)
    return nullptr;
  auto frame = vtk::TakeSmartPointer(piece->NewInstance());
  frame->CopyStructure(piece);
  frame->GetPointData()->Initialize();
  frame->GetCellData()->Initialize();
  return frame;
}

// The extent that this rank needs, if it can do with less than all.
std::optional<Extent> Plan(bool onCells, const Job &job, Portion &portion) {
  Extent whole = ExtentOf(portion.Frame), own{};
  if (!vtkNew<vtkExtentTranslator>()->PieceToExtentThreadSafe(
          job.Piece, job.Pieces, 0, whole.data(), own.data(), vtkExtentTranslator::BLOCK_MODE, 0))
    return std::nullopt;
  const Sampling places(portion.Frame, onCells);
  std::vector<size_t> axes; // of the data set, that the samples lie along
  portion.Given = {{0, 0, 0}, {1, 1, 1}};
  for (size_t a = 0; a < 6; a += 2)
    if (whole[a + 1] - whole[a] > int{onCells}) {
      portion.Given.first[axes.size()] = static_cast<size_t>(own[a] - whole[a]);
      portion.Given.end[axes.size()] =
          static_cast<size_t>(own[a + 1] - whole[a]) + (!onCells && own[a + 1] == whole[a + 1]);
      axes.push_back(a);
    }
  mfa_samples samples = places.Samples();
  samples.closure = static_cast<mfa_closure>(job.Closure);
  const mfa_fit_options options = DefaultFit(portion.Frame, onCells, job);
  mfa_extent needed;
  if (mfa_portion_needs(&samples, &options, &portion.Given, &needed, nullptr) != MFA_OK)
    return std::nullopt; // the whole grid's fit tells of any fault
  for (size_t k = 0; k < axes.size(); k++) {
    whole[axes[k] + 1] = whole[axes[k]] + static_cast<int>(needed.end[k]) - !onCells;
    whole[axes[k]] += static_cast<int>(needed.first[k]);
  }
  return whole;
}

// What a piece has of an extent. It is a layer thicker, since a single layer of points has no
// cells.
vtkSmartPointer<vtkDataSet> CutFor(Extent wanted, vtkDataSet *piece) {
  const Extent both = piece ? Overlap(wanted, ExtentOf(piece)) : Extent{0, -1};
  for (size_t a = 0; a < 6; a += 2) {
    if (both[a] > both[a + 1])
      return nullptr;
    wanted[a]--, wanted[a + 1]++;
  }
  return FillExtent(Overlap(wanted, ExtentOf(piece)), {piece});
}

vtkSmartPointer<vtkDataSet> Collect(const Extent &needed, vtkDataSet *piece, vtkDataSet *frame,
                                    Ranks &ranks) {
  const bool hasAll = piece && Overlap(needed, ExtentOf(piece)) == needed;
  const Extent lacking = hasAll ? Extent{0, -1} : needed;
  const std::vector<double> all = ranks.Concatenate({lacking.begin(), lacking.end()});
  std::vector<std::string> parcels;
  for (auto theirs = all.begin(); theirs != all.end(); theirs += 6) {
    Extent wanted{};
    std::transform(theirs, theirs + 6, wanted.begin(),
                   [](double k) { return static_cast<int>(k); });
    parcels.push_back(
        static_cast<int>(parcels.size()) == ranks.Rank() ? "" : Pack(CutFor(wanted, piece)));
  }
  Pieces pieces{frame};
  for (std::string &parcel : ranks.Trade(parcels))
    if (auto received = Unpack(parcel))
      pieces.push_back(received);
  if (piece)
    pieces.emplace_back(piece);
  return FillExtent(needed, pieces);
}

} // namespace

mfa_fit_options DefaultFit(vtkDataSet *whole, bool onCells, const Job &job) {
  mfa_fit_options options = mfa_fit_defaults();
  options.method = job.Fit == Fitting::Faithful ? MFA_FIT_FAITHFUL : MFA_FIT_INTERPOLATING;
  options.smoothing = job.Smoothing;
  options.allow_frame = IsStraight(whole);
  const auto size = SizeOf(whole);
  // A volume often has just a few layers, and there is no degree to be set here.
  for (size_t a = 0; a < 3 && *std::min_element(size.begin(), size.end()) > 1U + onCells; a++)
    (a < 2 ? options.degree[a] : options.w.degree) = static_cast<int>(
        std::min<size_t>(static_cast<size_t>(mfa_fit_defaults().degree[0]), size[a] - 1 - onCells));
  return options;
}

std::optional<Portion> PortionOf(vtkDataSet *piece, const std::vector<Choice> &choices, Job &job) {
  Ranks &ranks = *job.Ranks;
  piece = piece && piece->GetNumberOfPoints() > 0 ? piece : nullptr;
  if (ranks.Any(piece && (!IsStraight(piece) || IsJoined(piece) || IsModel(piece))))
    return std::nullopt;
  Portion portion{Gather(&ranks, WithoutArrays(piece)), nullptr, {}};
  if (!portion.Frame || Flatten(portion.Frame) != portion.Frame)
    return std::nullopt;
  if (!job.TakesVolumes && IsVolume(portion.Frame))
    AskForSlice();
  if (!job.SpreadsSurfaces && !IsVolume(portion.Frame))
    return std::nullopt;
  const std::vector<Selection> selections =
      piece ? SelectEach(piece, choices) : std::vector<Selection>();
  if (ranks.Any(piece && !CanBeSpread(piece, selections)))
    return std::nullopt;
  const auto needed = Plan(ranks.Any(piece && selections[0].OnCells), job, portion);
  if (ranks.Any(!needed))
    return std::nullopt;
  portion.Data = Collect(needed.value_or(Extent{}), piece, portion.Frame, ranks);
  return portion;
}

} // namespace mfa
