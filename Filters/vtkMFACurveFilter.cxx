#include "vtkMFACurveFilter.h"

#include "Output/Curves.h"
#include "Output/Seams.h"
#include "Output/Totals.h"

#include <vtkCompositeDataSet.h>
#include <vtkPolyData.h>

vtkMFACurveFilter::vtkMFACurveFilter(int feature)
    : vtkMFAAlgorithm(VTK_POLY_DATA), Feature(feature) {
  this->SharesOutput = true;
}

void vtkMFACurveFilter::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Method: " << (this->Method == Tracing ? "Tracing" : "Certified") << "\n";
  os << indent << "StepsPerSpan: " << this->StepsPerSpan << "\n";
}

vtkPolyData *vtkMFACurveFilter::GetOutput() {
  return vtkPolyData::SafeDownCast(this->GetOutputDataObject(0));
}

mfa_extract_options vtkMFACurveFilter::GetOptions(mfa::Job &job) const {
  mfa_extract_options options = job.Options();
  options.method = static_cast<mfa_method>(this->Method);
  options.steps_per_span = this->StepsPerSpan;
  options.accuracy = this->Accuracy;
  options.connection_factor = this->ConnectionFactor;
  options.min_strength = this->MinimumStrength;
  options.min_length = this->MinimumLength;
  options.isa = static_cast<mfa_isa>(this->InstructionSet);
  return options;
}

vtkSmartPointer<vtkDataObject> vtkMFACurveFilter::Execute(vtkDataSet *input, vtkDataSet *second,
                                                          mfa::Job &job) {
  const Inputs inputs = this->GetFields(input, this->Feature == MFA_JACOBI_SET, second, job);
  return this->Draw(inputs, this->GetOptions(job), job);
}

vtkSmartPointer<vtkPolyData> vtkMFACurveFilter::Draw(const Inputs &inputs,
                                                     mfa_extract_options options, mfa::Job &job) {
  const mfa::Owned<mfa_graph> graph(this->Extract(inputs.Fields, options));
  return mfa::WriteCurves(
      *mfa_graph_summarise(graph.get()),
      [&](auto... into) { mfa::Call(mfa_graph_drain, graph.get(), into...); },
      static_cast<mfa_feature>(this->Feature), inputs.Fields, inputs.Carried, inputs.Origin->West,
      job);
}

void vtkMFACurveFilter::Finish(const std::vector<mfa::Result> &blocks, vtkDataObject *output,
                               mfa::Job &job) {
  this->Superclass::Finish(blocks, output, job);
  if (!vtkCompositeDataSet::SafeDownCast(output))
    return;
  mfa::SumBlocks(blocks, job.Ranks, output);
  mfa::JoinAtSeams(blocks, job.Ranks, output);
}

bool vtkMFACurveFilter::CanSpread(int) {
  return this->Method != Tracing && !this->HasSecondField();
}
