/**
 * @class vtkMFAMeasureCurves
 * @brief The errors, loops and components of any set of lines, as a one-row table.
 *
 * Input 0 is the model, whose fields f and g are input arrays 0 and 1. Input 1 is the lines.
 */
#ifndef vtkMFAMeasureCurves_h
#define vtkMFAMeasureCurves_h

#include "vtkMFAAlgorithm.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFAMeasureCurves : public vtkMFAAlgorithm {
public:
  static vtkMFAMeasureCurves *New();
  vtkTypeMacro(vtkMFAMeasureCurves, vtkMFAAlgorithm);

  enum Features { Contour, JacobiSet, RidgeValley };

  void SetCurvesConnection(vtkAlgorithmOutput *port) { this->SetInputConnection(1, port); }

  ///@{
  /// What the lines are meant to be.
  vtkSetMacro(Feature, int);
  vtkGetMacro(Feature, int);
  ///@}

  enum Fits { AutomaticFit, FaithfulFit };
  ///@{
  /// How a grid is fitted for a contour. By default as vtkMFAContour does, or did for these curves.
  vtkSetMacro(Fit, int);
  vtkGetMacro(Fit, int);
  ///@}

  ///@{
  /// The level of a contour.
  vtkSetMacro(Isovalue, double);
  vtkGetMacro(Isovalue, double);
  ///@}

  ///@{
  /// Leaves out the segments on the domain's border, all of which TTK outputs.
  vtkSetMacro(ExcludeBoundary, bool);
  vtkGetMacro(ExcludeBoundary, bool);
  ///@}

protected:
  vtkMFAMeasureCurves();
  void Describe(mfa_request &request) override;

private:
  int Feature = Contour;
  int Fit = AutomaticFit;
  double Isovalue = 0;
  bool ExcludeBoundary = false;
};

#endif
