/**
 * @class vtkMFASlice
 * @brief The 2D model of a volume, or of a 3D model, on a plane.
 *
 * It is exact across an axis of a straight grid, and otherwise a fit to the 3D spline. Of the
 * properties of vtkMFAFit, it takes the arrays and the missing values.
 */
#ifndef vtkMFASlice_h
#define vtkMFASlice_h

#include "vtkMFAFit.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFASlice : public vtkMFAFit {
public:
  static vtkMFASlice *New();
  vtkTypeMacro(vtkMFASlice, vtkMFAFit);

  ///@{
  /// A point of the plane, and its normal, which by default is the z axis.
  vtkSetVector3Macro(Origin, double);
  vtkGetVector3Macro(Origin, double);
  vtkSetVector3Macro(Normal, double);
  vtkGetVector3Macro(Normal, double);
  ///@}

protected:
  vtkMFASlice();
  void Describe(mfa_request &request) override;

private:
  double Origin[3] = {0, 0, 0};
  double Normal[3] = {0, 0, 1};
};

#endif
