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

  ///@{
  /// Which kinds to output. By default, all. Degenerate points go with the saddles.
  vtkSetMacro(Minima, bool);
  vtkGetMacro(Minima, bool);
  vtkSetMacro(Saddles, bool);
  vtkGetMacro(Saddles, bool);
  vtkSetMacro(Maxima, bool);
  vtkGetMacro(Maxima, bool);
  ///@}

  ///@{
  /// Keeps so many of each kind, which are the most persistent. The default of 0 keeps all.
  vtkSetMacro(MaximumRank, int);
  vtkGetMacro(MaximumRank, int);
  ///@}

  ///@{
  /// Whether to add the extrema on the border. Off by default.
  vtkSetMacro(Border, bool);
  vtkGetMacro(Border, bool);
  ///@}

protected:
  vtkMFACriticalPoints();
  void Describe(mfa_request &request) override;

private:
  bool ComputePersistence = true;
  double MinimumPersistence = 0;
  bool Minima = true;
  bool Saddles = true;
  bool Maxima = true;
  bool Border = false;
  int MaximumRank = 0;
};

#endif
