#include "vtkMFARidgeValley.h"

#include "Input/Fields.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFARidgeValley);

vtkMFARidgeValley::vtkMFARidgeValley() : vtkMFACurveFilter(MFA_RIDGE_VALLEY) {}

mfa_graph *vtkMFARidgeValley::Extract(const std::vector<const mfa::Field *> &fields,
                                      mfa_extract_options &options) {
  options.classification = static_cast<mfa_classification>(this->Classification);
  options.classes = unsigned{this->Ridges} << MFA_RIDGE | unsigned{this->Valleys} << MFA_VALLEY |
                    unsigned{this->PseudoRidges} << MFA_PSEUDO_RIDGE |
                    unsigned{this->PseudoValleys} << MFA_PSEUDO_VALLEY;
  return mfa::Create<mfa_graph>(mfa_ridge_valley, fields[0]->Spline.Surface(), &options).release();
}
