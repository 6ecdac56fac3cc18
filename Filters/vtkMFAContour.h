/**
 * @class vtkMFAContour
 * @brief Contours of a grid or a B-spline field, with the higher values on their left.
 *
 * A volume gives isosurfaces, as triangles that face the lower values.
 */
#ifndef vtkMFAContour_h
#define vtkMFAContour_h

#include "vtkMFACurveFilter.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFAContour : public vtkMFACurveFilter {
public:
  static vtkMFAContour *New();
  vtkTypeMacro(vtkMFAContour, vtkMFACurveFilter);

  ///@{
  /// The isovalues, as in vtkContourFilter.
  void SetValue(int index, double value);
  double GetValue(int index);
  void SetNumberOfContours(int count);
  int GetNumberOfContours() { return static_cast<int>(this->Values.size()); }
  ///@}

  enum Fits { AutomaticFit, FaithfulFit };
  ///@{
  /// How a grid is fitted. By default the spline passes through the samples, unless they are
  /// smoothed or the method is tracing. The faithful fit is the one that the other filters use.
  vtkSetMacro(Fit, int);
  vtkGetMacro(Fit, int);
  ///@}

  ///@{
  /// Drops the components of an isosurface that have less than this fraction of the area of the
  /// largest one at the same level.
  vtkSetMacro(MinimumArea, double);
  vtkGetMacro(MinimumArea, double);
  ///@}

  /// Widens a range to hold the values at which a field has contours: a grid's known samples, or a
  /// model's spline. A data set or block that has no such field leaves it as it is.
  static void WidenRange(vtkDataObject *data, int association, const char *name, double range[2]);

protected:
  vtkMFAContour();
  void Describe(mfa_request &request) override;

private:
  int Fit = AutomaticFit;
  double MinimumArea = 0;
  std::vector<double> Values;
};

#endif
