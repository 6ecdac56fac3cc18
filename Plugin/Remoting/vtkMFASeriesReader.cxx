#include "vtkMFASeriesReader.h"

#include "vtkMFAReader.h"

#include <vtkDemandDrivenPipeline.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFASeriesReader);

int vtkMFASeriesReader::ProcessRequest(vtkInformation *request, vtkInformationVector **inputs,
                                       vtkInformationVector *outputs) {
  auto *reader = vtkMFAReader::SafeDownCast(this->GetReader());
  if (reader && request->Has(vtkDemandDrivenPipeline::REQUEST_DATA_OBJECT())) {
    this->UpdateMetaData();
    for (unsigned k = 0; k < this->GetNumberOfFileNames(); k++)
      if (reader->TakeOutputTypeFrom(this->GetFileName(k)))
        break;
  }
  return this->Superclass::ProcessRequest(request, inputs, outputs);
}
