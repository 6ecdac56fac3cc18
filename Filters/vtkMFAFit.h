/**
 * @class vtkMFAFit
 * @brief Fits a model to a 2D or 3D grid, or a 2D mesh.
 *
 * The output is the control net, as a vtkStructuredGrid with the knots in its field data.
 */
#ifndef vtkMFAFit_h
#define vtkMFAFit_h

#include "vtkMFAAlgorithm.h"

#include <string>

class MFATOPOLOGYFILTERS_EXPORT vtkMFAFit : public vtkMFAAlgorithm {
public:
  static vtkMFAFit *New();
  vtkTypeMacro(vtkMFAFit, vtkMFAAlgorithm);

  enum Methods { Automatic, Faithful, LeastSquares, Interpolating };

  ///@{
  /// Automatic, the default, is least squares if Spans or Tolerance is not at its default, and
  /// otherwise faithful. Interpolating gives the cubic that vtkMFAContour uses for a grid.
  vtkSetMacro(Method, int);
  vtkGetMacro(Method, int);
  ///@}

  ///@{
  /// From 1 to 7 along each axis. The default is 4.
  vtkSetVector2Macro(Degree, int);
  vtkGetVector2Macro(Degree, int);
  ///@}

  ///@{
  /// For least squares, along each axis; 0, the default, means as few as meet the tolerance.
  vtkSetVector2Macro(Spans, int);
  vtkGetVector2Macro(Spans, int);
  ///@}

  ///@{
  /// The same along the third axis of a volume. By default both are 0: the degree is then that of
  /// the second axis.
  vtkSetMacro(DegreeW, int);
  vtkGetMacro(DegreeW, int);
  vtkSetMacro(SpansW, int);
  vtkGetMacro(SpansW, int);
  ///@}

  ///@{
  /// For ParaView, whose two properties are lists of two numbers or three.
  void SetNumberOfDegrees(int count);
  void SetDegreeAlong(int axis, int degree);
  void SetNumberOfSpanCounts(int count);
  void SetSpansAlong(int axis, int spans);
  ///@}

  ///@{
  /// For least squares: the RMS error over the range of the values. The default is 0.005.
  vtkSetMacro(Tolerance, double);
  vtkGetMacro(Tolerance, double);
  ///@}

  ///@{
  /// Whether obvious fill values, such as -9999 or 1e20, are masked. On by default.
  vtkSetMacro(DetectFillValues, bool);
  vtkGetMacro(DetectFillValues, bool);
  ///@}

  ///@{
  /// Samples with one of these values get no weight, like those that are not finite.
  void AddMissingValue(double value);
  void ClearMissingValues();
  ///@}

  ///@{
  /// The arrays to fit. With none named, all are.
  void AddArray(const char *name);
  void ClearArrays();
  ///@}

protected:
  vtkMFAFit();
  explicit vtkMFAFit(int product);
  void Describe(mfa_request &request) override;

private:
  int Method = Automatic;
  int Degree[2] = {4, 4};
  int Spans[2] = {0, 0};
  int DegreeW = 0, SpansW = 0;
  int Listed[2] = {2, 2}; ///< the lengths of those two lists
  double Tolerance = 0.005;
  bool DetectFillValues = true;
  std::vector<double> MissingValues;
  std::vector<std::string> Arrays;
  std::vector<const char *> ArrayNames; ///< the same, for the request
};

#endif
