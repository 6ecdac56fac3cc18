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

class vtkCompositeDataSet;
class vtkDataSet;

#ifndef __VTK_WRAP__
namespace mfa {
class Job;
class Source;
struct Choice;
struct Domain;
struct Field;
struct Result;
} // namespace mfa
#endif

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
    PeriodicGlobe
  };
  ///@{
  /// Which axes are periodic. By default, those on which a curvilinear grid closes. Globe looks for
  /// seams and poles in flat data whose x and y are degrees.
  vtkSetMacro(Periodic, int);
  vtkGetMacro(Periodic, int);
  ///@}

  enum Metrics { Surface, LongitudeLatitude, Parameters };
  ///@{
  /// How lengths are measured for ridges, gradients and Hessians. By default, on the geometry.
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
  explicit vtkMFAAlgorithm(int outputType);
  ~vtkMFAAlgorithm() override;

  int FillInputPortInformation(int port, vtkInformation *information) override;
  int RequestDataObject(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
  int RequestInformation(vtkInformation *, vtkInformationVector **,
                         vtkInformationVector *) override;
  int RequestUpdateExtent(vtkInformation *, vtkInformationVector **,
                          vtkInformationVector *) override;
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;

#ifndef __VTK_WRAP__
  virtual int GetOutputType(int) const { return this->OutputType; }
  /// Tells the job how this filter takes its input.
  virtual void Prepare(mfa::Job &) {}
  /// The output of the job's port for one data set or block; the inputs are null where there are
  /// none. May throw.
  virtual vtkSmartPointer<vtkDataObject> Execute(vtkDataSet *input, vtkDataSet *second,
                                                 mfa::Job &job) = 0;
  /// Called on every rank at the end. `blocks` has this rank's results, if the output is composite.
  virtual void Finish(const std::vector<mfa::Result> &blocks, vtkDataObject *output, mfa::Job &job);

  struct Inputs {
    std::vector<const mfa::Field *> Fields;
    const mfa::Source *Origin; ///< of f
    mfa::Source *Carried;      ///< the input whose other arrays are to be passed on; null if none
  };
  /// The chosen field f of the input, followed by g if `withG` is set. If the filter has a second
  /// input for it, g comes from there, and `second` is this rank's piece of that.
  Inputs GetFields(vtkDataSet *input, bool withG, vtkDataSet *second, mfa::Job &job);
  /// An mfa_closure, from Periodic and Metric.
  int GetClosure() const;
  /// The array whose values tell pieces of one domain from separate things.
  virtual mfa::Choice GetLeadingChoice();
  /// Whether a rank can do with its portion of a grid that has so many axes.
  virtual bool CanSpread(int) { return false; }
  /// Whether g comes from the second port.
  virtual bool HasSecondField() { return false; }
#endif

  int OutputType;            ///< for an input that is not composite
  bool TakesVolumes = false; ///< for its fields
  bool SharesOutput = false; ///< each rank outputs its own share, not the first rank all

private:
#ifndef __VTK_WRAP__
  vtkDataObject *GetUnconvertedInput(int port);
  vtkSmartPointer<vtkDataObject> TryExecute(vtkDataSet *input, const mfa::Domain *domain,
                                            mfa::Job &job);
  vtkSmartPointer<vtkDataSet> GetSecondFor(const mfa::Domain *domain, mfa::Job &job);
  void JoinSecondInput(mfa::Job &job);
  void ExecutePort(vtkInformation *port, mfa::Job &job);
  std::vector<mfa::Result> ExecuteBlocks(vtkCompositeDataSet *input, vtkCompositeDataSet *output,
                                         mfa::Job &job);
#endif

  int NumberOfThreads = 0;
  double Smoothing = 0;
  bool PassArrays = true;
  int Periodic = PeriodicAutomatic;
  int Metric = Surface;
  bool JoinBlocks = true;
  struct Internals;
  std::unique_ptr<Internals> State;
};

#endif
