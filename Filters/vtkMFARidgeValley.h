/**
 * @class vtkMFARidgeValley
 * @brief The classified ridge-valley graph of a B-spline field, after Norgard and Bremer.
 */
#ifndef vtkMFARidgeValley_h
#define vtkMFARidgeValley_h

#include "vtkMFACurveFilter.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFARidgeValley : public vtkMFACurveFilter {
public:
  static vtkMFARidgeValley *New();
  vtkTypeMacro(vtkMFARidgeValley, vtkMFACurveFilter);

  enum Classifications { Tangent, AlongContour };

  ///@{
  /// Whether pseudo-ridges are told by the straight tangent, the default, or the curved contour.
  vtkSetMacro(Classification, int);
  vtkGetMacro(Classification, int);
  ///@}

  ///@{
  /// Which classes to output. By default, all.
  vtkSetMacro(Ridges, bool);
  vtkGetMacro(Ridges, bool);
  vtkSetMacro(Valleys, bool);
  vtkGetMacro(Valleys, bool);
  vtkSetMacro(PseudoRidges, bool);
  vtkGetMacro(PseudoRidges, bool);
  vtkSetMacro(PseudoValleys, bool);
  vtkGetMacro(PseudoValleys, bool);
  ///@}

protected:
  vtkMFARidgeValley();
  void Describe(mfa_request &request) override;

private:
  int Classification = Tangent;
  bool Ridges = true;
  bool Valleys = true;
  bool PseudoRidges = true;
  bool PseudoValleys = true;
};

#endif
