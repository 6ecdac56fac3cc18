/**
 * @class vtkPVMFARangeInformation
 * @brief Fetches from the server the range that vtkMFAContour::WidenRange gives for a source.
 */
#ifndef vtkPVMFARangeInformation_h
#define vtkPVMFARangeInformation_h

#include "MFATopologyRemotingModule.h"

#include <vtkPVInformation.h>

#include <string>

class MFATOPOLOGYREMOTING_EXPORT vtkPVMFARangeInformation : public vtkPVInformation {
public:
  static vtkPVMFARangeInformation *New();
  vtkTypeMacro(vtkPVMFARangeInformation, vtkPVInformation);

  /// Says what to gather.
  void SetField(int port, int association, const char *name);
  /// The low end is above the high one if nothing is known.
  vtkGetVector2Macro(Range, double);

  void CopyFromObject(vtkObject *source) override;
  void AddInformation(vtkPVInformation *other) override;
  void CopyToStream(vtkClientServerStream *stream) override;
  void CopyFromStream(const vtkClientServerStream *stream) override;
  void CopyParametersToStream(vtkMultiProcessStream &stream) override;
  void CopyParametersFromStream(vtkMultiProcessStream &stream) override;

private:
  int Port = 0, Association = 0;
  std::string Name;
  double Range[2] = {VTK_DOUBLE_MAX, VTK_DOUBLE_MIN};
};

#endif
