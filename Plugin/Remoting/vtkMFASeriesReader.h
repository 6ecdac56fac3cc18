/** Reads a series of .mfa files. ParaView's own class takes the class of its output from the first
 * file, and this one from the first that is intact. */
#pragma once

#include "MFATopologyRemotingModule.h"

#include <vtkFileSeriesReader.h>

class MFATOPOLOGYREMOTING_EXPORT vtkMFASeriesReader : public vtkFileSeriesReader {
public:
  static vtkMFASeriesReader *New();
  vtkTypeMacro(vtkMFASeriesReader, vtkFileSeriesReader);

  int ProcessRequest(vtkInformation *request, vtkInformationVector **inputs,
                     vtkInformationVector *outputs) override;

protected:
  vtkMFASeriesReader() = default;
  ~vtkMFASeriesReader() override = default;

private:
  vtkMFASeriesReader(const vtkMFASeriesReader &) = delete;
  void operator=(const vtkMFASeriesReader &) = delete;
};
