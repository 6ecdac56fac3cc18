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

  ///@{
  /// Whether a surface's points get their persistence, which takes the whole field on every rank.
  /// On by default. If it is off, and the minimum is 0, they all get NaN.
  vtkSetMacro(ComputePersistence, bool);
  vtkGetMacro(ComputePersistence, bool);
  ///@}

protected:
  vtkMFACriticalPoints();
  void Describe(mfa_request &request) override;

private:
  bool ComputePersistence = true;
  double MinimumPersistence = 0;
};

#endif
