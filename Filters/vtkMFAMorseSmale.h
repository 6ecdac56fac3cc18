/**
 * @class vtkMFAMorseSmale
 * @brief The Morse-Smale complex of a B-spline field, simplified by persistence.
 *
 * The simplification is that of Dey, Wang and Wang. The lines are kept with the field, so only a
 * change of the input, the metric or the steps integrates them again.
 */
#ifndef vtkMFAMorseSmale_h
#define vtkMFAMorseSmale_h

#include "vtkMFAAlgorithm.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFAMorseSmale : public vtkMFAAlgorithm {
public:
  static vtkMFAMorseSmale *New();
  vtkTypeMacro(vtkMFAMorseSmale, vtkMFAAlgorithm);

  enum Ports { SeparatrixPort, PointPort, DiagramPort, BasinPort, OutlinePort, PortCount };

  ///@{
  /// Pairs below this fraction of the field's range are cancelled. The default is 0.05.
  vtkSetMacro(MinimumPersistence, double);
  vtkGetMacro(MinimumPersistence, double);
  ///@}

  ///@{
  /// Which separatrices to output. By default, both.
  vtkSetMacro(Ascending, bool);
  vtkGetMacro(Ascending, bool);
  vtkSetMacro(Descending, bool);
  vtkGetMacro(Descending, bool);
  ///@}

  ///@{
  /// Whether to output the separatrices that lie wholly on the border. On by default.
  vtkSetMacro(AlongBorder, bool);
  vtkGetMacro(AlongBorder, bool);
  ///@}

  ///@{
  /// No segment is longer than a span over this. With 0, the default, points go where a line bends.
  vtkSetMacro(StepsPerSpan, int);
  vtkGetMacro(StepsPerSpan, int);
  ///@}

  ///@{
  /// Whether to fill the two ports of the basins, which is off by default, and their samples to a
  /// span.
  vtkSetMacro(Basins, bool);
  vtkGetMacro(Basins, bool);
  vtkSetMacro(SamplingRatio, int);
  vtkGetMacro(SamplingRatio, int);
  ///@}

protected:
  vtkMFAMorseSmale();
  int GetOutputType(int port) const override;
  void Describe(mfa_request &request) override;

private:
  double MinimumPersistence = 0.05;
  bool Ascending = true;
  bool Descending = true;
  bool AlongBorder = true;
  int StepsPerSpan = 0;
  bool Basins = false;
  int SamplingRatio = 2;
};

#endif
