#include "vtkMFAMorseSmale.h"

#include "Common/Arrays.h"
#include "Output/Complex.h"

#include <vtkIdTypeArray.h>
#include <vtkObjectFactory.h>
#include <vtkPolyData.h>
#include <vtkStructuredGrid.h>

vtkStandardNewMacro(vtkMFAMorseSmale);

namespace {

struct Topology {
  mfa::Owned<mfa_complex> Complex;
  mfa::Basins Basins;
  std::string Choice; // that the skeleton was made with; the ports share it
  mfa::Owned<mfa_skeleton> Skeleton;
};

} // namespace

vtkMFAMorseSmale::vtkMFAMorseSmale() : vtkMFAAlgorithm(VTK_POLY_DATA) {
  this->SetNumberOfOutputPorts(PortCount);
}

int vtkMFAMorseSmale::GetOutputType(int port) const {
  return port == BasinPort ? VTK_STRUCTURED_GRID : VTK_POLY_DATA;
}

vtkSmartPointer<vtkDataObject> vtkMFAMorseSmale::Execute(vtkDataSet *input, vtkDataSet *,
                                                         mfa::Job &job) {
  const auto [fields, origin, carried] = this->GetFields(input, false, nullptr, job);
  const mfa::Field &field = *fields[0];
  auto &kept =
      field.Keep<Topology>(mfa::Text(this->StepsPerSpan, " ", job.Metric), [&](Topology &made) {
        mfa_extract_options options = job.Options();
        options.steps_per_span = this->StepsPerSpan;
        made.Complex = mfa::Create<mfa_complex>(mfa_morse_smale, field.Spline.Surface(), &options);
      });
  const mfa_simplification choice{sizeof choice, this->MinimumPersistence, this->Ascending,
                                  this->Descending};
  if (const std::string key = mfa::Text(std::hexfloat, choice.min_persistence, " ",
                                        choice.ascending, choice.descending);
      key != kept.Choice) {
    kept.Skeleton = mfa::Create<mfa_skeleton>(mfa_complex_simplify, kept.Complex.get(), &choice);
    kept.Choice = key;
  }
  const mfa_complex_summary &summary = *mfa_complex_summarise(kept.Complex.get());
  job.WarnOfEach(summary.warning);

  const mfa::Simplified from{&field, kept.Complex.get(), kept.Skeleton.get(), carried,
                             origin->West};
  vtkSmartPointer<vtkDataSet> output;
  if (job.Port == SeparatrixPort)
    output = mfa::WriteSeparatrices(from, job);
  else if (job.Port == PointPort)
    output = mfa::WriteKeptPoints(from);
  else if (job.Port == DiagramPort)
    output = mfa::WriteDiagram(from);
  else if (this->Basins)
    output = mfa::WriteBasins(from, this->SamplingRatio, kept.Basins, job);
  else
    output = vtkSmartPointer<vtkStructuredGrid>::New();
  mfa::AddValue<vtkIdTypeArray>(output->GetFieldData(), "UndecidedCells", summary.undecided_cells);
  mfa::AddFitErrors({&field}, output);
  return output;
}

void vtkMFAMorseSmale::Finish(const std::vector<mfa::Result> &blocks, vtkDataObject *output,
                              mfa::Job &job) {
  this->Superclass::Finish(blocks, output, job);
  if (std::any_of(blocks.begin(), blocks.end(), [](const auto &block) { return block.Loose; }))
    job.Warn(
        "These blocks were fitted apart, so each has a complex of its own, with a border where it "
        "meets the next. For one complex, apply MFA Sample, and let this filter fit that.");
}
