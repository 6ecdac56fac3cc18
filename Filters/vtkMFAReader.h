/**
 * @class vtkMFAReader
 * @brief Reads an .mfa file as a model, or as a multiblock data set of models.
 *
 * The variables become the fields var0, var1 and so on. A 3D model gives an exact slice, unless
 * SliceAxis is NoSlice.
 */
#ifndef vtkMFAReader_h
#define vtkMFAReader_h

#include "vtkMFAAlgorithm.h"

#include <string>

class MFATOPOLOGYFILTERS_EXPORT vtkMFAReader : public vtkMFAAlgorithm {
public:
  static vtkMFAReader *New();
  vtkTypeMacro(vtkMFAReader, vtkMFAAlgorithm);

  ///@{
  /// The file to read.
  void SetFileName(const char *name);
  const char *GetFileName() { return this->FileName.c_str(); }
  ///@}

  enum Axes { X, Y, Z, NoSlice };
  ///@{
  /// For a 3D model: the parameter that the slice holds fixed. The default is Z.
  vtkSetMacro(SliceAxis, int);
  vtkGetMacro(SliceAxis, int);
  ///@}

  ///@{
  /// For a 3D model: where the slice is, from 0 to 1 across the domain. The default is 0.5.
  vtkSetMacro(SlicePosition, double);
  vtkGetMacro(SlicePosition, double);
  ///@}

  /** All steps of a series must have one class of output. This sets it to suit another file of the
   * series, for when ours is damaged. Returns whether that file could be read. */
  bool TakeOutputTypeFrom(const char *name);

protected:
  vtkMFAReader();
  int RequestDataObject(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
  void Describe(mfa_request &request) override;
  void Deliver(const mfa_result *result, int port, vtkInformation *information) override;

private:
  std::string FileName;
  int SliceAxis = Z;
  double SlicePosition = 0.5;
};

#endif
