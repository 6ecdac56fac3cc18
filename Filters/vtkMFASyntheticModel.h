/**
 * @class vtkMFASyntheticModel
 * @brief The four synthetic models of Ma et al.
 */
#ifndef vtkMFASyntheticModel_h
#define vtkMFASyntheticModel_h

#include "vtkMFAAlgorithm.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFASyntheticModel : public vtkMFAAlgorithm {
public:
  static vtkMFASyntheticModel *New();
  vtkTypeMacro(vtkMFASyntheticModel, vtkMFAAlgorithm);

  enum Models { Sinc, Schwefel, GaussianPair, GaussianMixture };

  ///@{
  /// The Gaussian pair has the fields f and g, the others only f.
  vtkSetMacro(Model, int);
  vtkGetMacro(Model, int);
  ///@}

protected:
  vtkMFASyntheticModel();
  void Describe(mfa_request &request) override;

private:
  int Model = GaussianMixture;
};

#endif
