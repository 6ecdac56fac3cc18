/**
 * @class vtkMFASample
 * @brief Samples every field of a model on a grid, for Contour and TTK.
 *
 * The output is vtkImageData where the model allows that, and otherwise a vtkStructuredGrid.
 */
#ifndef vtkMFASample_h
#define vtkMFASample_h

#include "vtkMFAAlgorithm.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFASample : public vtkMFAAlgorithm {
public:
  static vtkMFASample *New();
  vtkTypeMacro(vtkMFASample, vtkMFAAlgorithm);

  ///@{
  /// Samples for each span along each axis. The default is 4.
  vtkSetMacro(SamplingRatio, int);
  vtkGetMacro(SamplingRatio, int);
  ///@}

  ///@{
  /// Adds NAME_Gradient for each field.
  vtkSetMacro(Gradient, bool);
  vtkGetMacro(Gradient, bool);
  ///@}

  ///@{
  /// Adds NAME_SquaredGradientMagnitude for each field.
  vtkSetMacro(SquaredGradientMagnitude, bool);
  vtkGetMacro(SquaredGradientMagnitude, bool);
  ///@}

protected:
  vtkMFASample();
  int RequestDataObject(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
  void Describe(mfa_request &request) override;

private:
  int SamplingRatio = 4;
  bool Gradient = false;
  bool SquaredGradientMagnitude = false;
};

#endif
