/**
 * @class vtkMFACriticalPoints
 * @brief The minima, saddles and maxima of a B-spline field, as vertices.
 *
 * In a volume, MorseIndex tells the two kinds of saddle apart.
 */
#ifndef vtkMFACriticalPoints_h
#define vtkMFACriticalPoints_h

#include "vtkMFAAlgorithm.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFACriticalPoints : public vtkMFAAlgorithm {
public:
  static vtkMFACriticalPoints *New();
  vtkTypeMacro(vtkMFACriticalPoints, vtkMFAAlgorithm);

  ///@{
  /// Drops the points whose persistence is below this fraction of the range. The default is 0.
  vtkSetMacro(MinimumPersistence, double);
  vtkGetMacro(MinimumPersistence, double);
  ///@}

protected:
  vtkMFACriticalPoints() : vtkMFAAlgorithm(VTK_POLY_DATA) { this->TakesVolumes = true; }
#ifndef __VTK_WRAP__
  vtkSmartPointer<vtkDataObject> Execute(vtkDataSet *input, vtkDataSet *second,
                                         mfa::Job &job) override;
#endif

private:
  double MinimumPersistence = 0;
};

#endif
