/**
 * @class vtkMFAAlgorithm
 * @brief The pipeline behaviour that all MFA filters and sources share.
 *
 * A composite input gives a composite output, block by block. A failure gives one VTK error and an
 * empty output. On several MPI ranks, a data set that arrives in pieces is put together again.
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
class vtkMultiProcessController;

#ifndef __VTK_WRAP__
namespace mfa {
class Job;
struct Choice;
struct Field;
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

  /**
   * Chooses field f (index 0) or g (1). A vector V offers V_X, V_0, V_Magnitude and so on.
   * The choice is kept from the executive, which in ParaView would average cell data onto points,
   * or take the magnitude of control values, before this filter could tell.
   */
  void SetInputArrayToProcess(int index, int port, int connection, int association,
                              const char *name) override;
  using Superclass::SetInputArrayToProcess;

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
  /// The output for one data set or block; the inputs are null where there are none. May throw.
  virtual vtkSmartPointer<vtkDataObject> Execute(vtkDataSet *input, vtkDataSet *second,
                                                 mfa::Job &job) = 0;
  /// Called on every rank once all the blocks of a composite input are done.
  virtual void FinishBlocks(vtkCompositeDataSet *output, vtkMultiProcessController *ranks);

  /// The chosen field f of the input, followed by g if `withG` is set. If there is a `second`
  /// input, g comes from there.
  std::vector<const mfa::Field *> GetFields(vtkDataSet *input, bool withG, vtkDataSet *second,
                                            mfa::Job &job);
#endif

  int OutputType;            ///< for an input that is not composite
  bool SharesOutput = false; ///< each rank outputs its own share, not the first rank all

private:
#ifndef __VTK_WRAP__
  vtkSmartPointer<vtkDataObject> TryExecute(vtkDataObject *input, vtkDataObject *second,
                                            mfa::Job &job);
  void ExecuteBlocks(vtkCompositeDataSet *input, vtkDataObject *second, vtkCompositeDataSet *output,
                     mfa::Job &job);
#endif

  int NumberOfThreads = 0;
  double Smoothing = 0;
  struct Internals;
  std::unique_ptr<Internals> State;
};

#endif
