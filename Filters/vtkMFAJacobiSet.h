/**
 * @class vtkMFAJacobiSet
 * @brief The curves on which the gradients of two B-spline fields are parallel.
 *
 * Field f is input array 0 and g is input array 1.
 */
#ifndef vtkMFAJacobiSet_h
#define vtkMFAJacobiSet_h

#include "vtkMFACurveFilter.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFAJacobiSet : public vtkMFACurveFilter {
public:
  static vtkMFAJacobiSet *New();
  vtkTypeMacro(vtkMFAJacobiSet, vtkMFACurveFilter);

  /// Optional: g then comes from this input, which may have other knots on the same domain.
  void SetSecondInputConnection(vtkAlgorithmOutput *port) { this->SetInputConnection(1, port); }

protected:
  vtkMFAJacobiSet();
  int FillInputPortInformation(int port, vtkInformation *information) override;
};

#endif
