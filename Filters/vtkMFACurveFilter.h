/**
 * @class vtkMFACurveFilter
 * @brief What the contour, Jacobi set and ridge-valley filters share.
 *
 * The input is a model, or a 2D data set that is fitted first. The output has one polyline for each
 * arc.
 */
#ifndef vtkMFACurveFilter_h
#define vtkMFACurveFilter_h

#include "vtkMFAAlgorithm.h"

class vtkPolyData;

class MFATOPOLOGYFILTERS_EXPORT vtkMFACurveFilter : public vtkMFAAlgorithm {
public:
  vtkTypeMacro(vtkMFACurveFilter, vtkMFAAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  enum Methods { Certified, Tracing };
  enum InstructionSets { Best, Portable, AVX2, AVX512 };

  ///@{
  /// Certified subdivision, the default, or the tracing of Ma et al.
  vtkSetMacro(Method, int);
  vtkGetMacro(Method, int);
  ///@}

  ///@{
  /// No segment is longer than a span divided by this. With 0, the default, points go where the
  /// curve bends; tracing then takes 16 steps, and a volume from 2 to 16 as suits its size.
  vtkSetMacro(StepsPerSpan, int);
  vtkGetMacro(StepsPerSpan, int);
  ///@}

  ///@{
  /// For tracing: the largest abs(h) at a point. The default is 1e-10.
  vtkSetMacro(Accuracy, double);
  vtkGetMacro(Accuracy, double);
  ///@}

  ///@{
  /// For tracing: ends this many steps apart are joined. The default is 2.
  vtkSetMacro(ConnectionFactor, double);
  vtkGetMacro(ConnectionFactor, double);
  ///@}

  ///@{
  /// Drops weaker arcs: a fraction of the strongest arc's Strength. Contours have none.
  vtkSetMacro(MinimumStrength, double);
  vtkGetMacro(MinimumStrength, double);
  ///@}

  ///@{
  /// Then drops shorter components: a fraction of the domain's diagonal.
  vtkSetMacro(MinimumLength, double);
  vtkGetMacro(MinimumLength, double);
  vtkSetMacro(MinimumSignificance, double);
  vtkGetMacro(MinimumSignificance, double);
  ///@}

  ///@{
  /// Which kernels to use. By default, the best that the processor has.
  vtkSetMacro(InstructionSet, int);
  vtkGetMacro(InstructionSet, int);
  ///@}

  /// The output, or null if the input is composite.
  vtkPolyData *GetOutput();

protected:
  explicit vtkMFACurveFilter(int product);

  void Describe(mfa_request &request) override;

private:
  int Method = Certified;
  int StepsPerSpan = 0;
  double Accuracy = 1e-10;
  double ConnectionFactor = 2;
  double MinimumStrength = 0;
  double MinimumLength = 0;
  double MinimumSignificance = 0;
  int InstructionSet = Best;
};

#endif
