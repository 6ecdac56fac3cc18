/**
 * @class vtkMFAAlgorithm
 * @brief The pipeline behaviour that all MFA filters and sources share.
 *
 * A composite input gives a composite output. Blocks that are pieces of one domain are joined, and
 * their result is in the place of the first. A failure gives one VTK error and an
 * empty output. On several MPI ranks, each fits its portion of a grid where that will do, and
 * otherwise the pieces are put together again.
 *
 * SetInputArrayToProcess chooses field f (index 0) and g (1). A vector V also offers the names V_X,
 * V_0, V_Magnitude and so on.
 */
#ifndef vtkMFAAlgorithm_h
#define vtkMFAAlgorithm_h

#include "MFATopologyFiltersModule.h"

#include <vtkDataObjectAlgorithm.h>
#include <vtkSmartPointer.h>

#include <memory>
#include <vector>

struct mfa_request;
struct mfa_result;

class MFATOPOLOGYFILTERS_EXPORT vtkMFAAlgorithm : public vtkDataObjectAlgorithm {
public:
  vtkTypeMacro(vtkMFAAlgorithm, vtkDataObjectAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;

  ///@{
  /// The most threads to use; 0, the default, means all. The output does not depend on it.
  vtkSetClampMacro(NumberOfThreads, int, 0, VTK_INT_MAX);
  vtkGetMacro(NumberOfThreads, int);
  ///@}

  ///@{
  /// When a grid is fitted: the standard deviation of a Gaussian, in samples. The default is 0.
  vtkSetMacro(Smoothing, double);
  vtkGetMacro(Smoothing, double);
  ///@}

  ///@{
  /// In place of Smoothing: the same in the units of the metric.
  vtkSetMacro(SmoothingDistance, double);
  vtkGetMacro(SmoothingDistance, double);
  ///@}

  ///@{
  /// Whether the least area, strength, persistence and significance are in physical units, and not
  /// fractions of the largest. Off by default.
  vtkSetMacro(AbsoluteThresholds, bool);
  vtkGetMacro(AbsoluteThresholds, bool);
  ///@}

  ///@{
  /// Whether the input's other arrays and its field data reach the output. On by default.
  vtkSetMacro(PassArrays, bool);
  vtkGetMacro(PassArrays, bool);
  ///@}

  enum Closures {
    PeriodicAutomatic,
    PeriodicOff,
    PeriodicU,
    PeriodicV,
    PeriodicBoth,
    PeriodicGlobe,
    PeriodicAll,
    PeriodicW,
    PeriodicUW,
    PeriodicVW
  };
  ///@{
  /// Which axes are periodic. By default, those on which a curvilinear grid closes. Globe looks for
  /// seams and poles in flat data whose x and y are degrees.
  vtkSetMacro(Periodic, int);
  vtkGetMacro(Periodic, int);
  ///@}

  enum Metrics { Surface, LongitudeLatitude, Parameters };
  ///@{
  /// How lengths, gradients and Hessians are measured. By default, on the geometry.
  vtkSetMacro(Metric, int);
  vtkGetMacro(Metric, int);
  ///@}

  ///@{
  /// Whether blocks that abut or overlap are taken as one domain. On by default.
  vtkSetMacro(JoinBlocks, bool);
  vtkGetMacro(JoinBlocks, bool);
  ///@}

  vtkMFAAlgorithm(const vtkMFAAlgorithm &) = delete;
  void operator=(const vtkMFAAlgorithm &) = delete;

protected:
  /// The product is an mfa_product.
  vtkMFAAlgorithm(int product, int outputType);
  ~vtkMFAAlgorithm() override;

  int FillInputPortInformation(int port, vtkInformation *information) override;
  int RequestDataObject(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
  int RequestInformation(vtkInformation *, vtkInformationVector **,
                         vtkInformationVector *) override;
  int RequestUpdateExtent(vtkInformation *, vtkInformationVector **,
                          vtkInformationVector *) override;
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;

  virtual int GetOutputType(int) const { return this->OutputType; }
  /// Adds the filter's own properties to the core's request. It may throw if they make no sense.
  virtual void Describe(mfa_request &request) = 0;
  /// Fills the output of a port. It may throw.
  virtual void Deliver(const mfa_result *result, int port, vtkInformation *information);
  /// Warns of the properties, on the first rank alone.
  void WarnOfSettings(const char *text);

  const int Product;
  int OutputType;            ///< for an input that is not composite
  int PortOfLines = -1;      ///< the input that is curves, and not a field
  bool MergesBlocks = false; ///< a composite input gives a single data set
  bool KeepsFit = true;      ///< between runs, so that a new threshold only selects

private:
  vtkDataObject *GetUnconvertedInput(int port);
  void Execute(vtkInformation *asking, vtkInformationVector *outputs);

  int NumberOfThreads = 0;
  double Smoothing = 0, SmoothingDistance = 0;
  bool AbsoluteThresholds = false;
  bool PassArrays = true;
  int Periodic = PeriodicAutomatic;
  int Metric = Surface;
  bool JoinBlocks = true;
  struct Internals;
  std::unique_ptr<Internals> State;
};

#endif
