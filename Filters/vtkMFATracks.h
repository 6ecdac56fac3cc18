/**
 * @class vtkMFATracks
 * @brief The tracks of a field's critical points through the time steps of its input.
 *
 * It reads the steps one by one, and has no time itself. Each track is one polyline. A new
 * threshold reads nothing again.
 */
#ifndef vtkMFATracks_h
#define vtkMFATracks_h

#include "vtkMFAAlgorithm.h"

#include <string>

class MFATOPOLOGYFILTERS_EXPORT vtkMFATracks : public vtkMFAAlgorithm {
public:
  static vtkMFATracks *New();
  vtkTypeMacro(vtkMFATracks, vtkMFAAlgorithm);

  ///@{
  /// Which kinds of points to follow. By default, the minima and the maxima.
  vtkSetMacro(Minima, bool);
  vtkGetMacro(Minima, bool);
  vtkSetMacro(Saddles, bool);
  vtkGetMacro(Saddles, bool);
  vtkSetMacro(Maxima, bool);
  vtkGetMacro(Maxima, bool);
  ///@}

  ///@{
  /// A track must reach this fraction of the whole series' range. The default is 0.05.
  vtkSetMacro(MinimumPersistence, double);
  vtkGetMacro(MinimumPersistence, double);
  ///@}

  ///@{
  /// Drops shorter tracks, in the units of time. The default is 0.
  vtkSetMacro(MinimumDuration, double);
  vtkGetMacro(MinimumDuration, double);
  ///@}

  ///@{
  /// The height above the surface for each unit of time. With 0, the default, tracks lie on it.
  vtkSetMacro(TimeScale, double);
  vtkGetMacro(TimeScale, double);
  ///@}

protected:
  vtkMFATracks();
  int RequestInformation(vtkInformation *, vtkInformationVector **,
                         vtkInformationVector *) override;
  int RequestUpdateExtent(vtkInformation *, vtkInformationVector **,
                          vtkInformationVector *) override;
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
  void Describe(mfa_request &request) override;
  void Deliver(const mfa_result *result, int port, vtkInformation *information) override;

private:
  std::string DescribeSeries();

  bool Minima = true, Saddles = false, Maxima = true;
  double MinimumPersistence = 0.05, MinimumDuration = 0, TimeScale = 0;

  std::vector<double> Times;
  size_t Step = 0;  ///< that is being read; past the last if none is
  std::string Read; ///< describes the series that the session has
  bool IsReading = false, WasAborted = false, WasDelivered = false;
};

#endif
