#include "vtkMFAGeoJSONWriter.h"

#include "Convert/Core.h"

#include <vtkMultiProcessController.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFAGeoJSONWriter);

vtkMFAGeoJSONWriter::vtkMFAGeoJSONWriter() : vtkMFAAlgorithm(MFA_MAKE_GEOJSON, VTK_TABLE) {
  this->PortOfLines = 0;
  this->MergesBlocks = true;
}

void vtkMFAGeoJSONWriter::SetFileName(const char *name) {
  this->FileName = name ? name : "";
  this->Modified();
}

void vtkMFAGeoJSONWriter::Write() {
  vtkMultiProcessController *ranks = vtkMultiProcessController::GetGlobalController();
  this->Modified();
  this->UpdatePiece(ranks ? ranks->GetLocalProcessId() : 0,
                    ranks ? ranks->GetNumberOfProcesses() : 1, 0);
}

void vtkMFAGeoJSONWriter::Describe(mfa_request &request) {
  request.file_name = this->FileName.c_str();
  request.coordinates = static_cast<mfa_coordinates>(this->Coordinates);
}
