#include "vtkPVMFARangeInformation.h"

#include <vtkClientServerStream.h>
#include <vtkExecutive.h>
#include <vtkMFAContour.h>
#include <vtkMultiProcessStream.h>
#include <vtkObjectFactory.h>

#include <algorithm>

vtkStandardNewMacro(vtkPVMFARangeInformation);

void vtkPVMFARangeInformation::SetField(int port, int association, const char *name) {
  this->Port = port;
  this->Association = association;
  this->Name = name ? name : "";
}

void vtkPVMFARangeInformation::CopyFromObject(vtkObject *source) {
  // Asking the algorithm itself for its output would run a pass of the pipeline.
  auto *algorithm = vtkAlgorithm::SafeDownCast(source);
  if (algorithm && this->Port < algorithm->GetNumberOfOutputPorts())
    vtkMFAContour::WidenRange(
        vtkDataObject::GetData(algorithm->GetExecutive()->GetOutputInformation(this->Port)),
        this->Association, this->Name.c_str(), this->Range);
}

void vtkPVMFARangeInformation::AddInformation(vtkPVInformation *other) {
  if (const auto *part = vtkPVMFARangeInformation::SafeDownCast(other)) {
    this->Range[0] = std::min(this->Range[0], part->Range[0]);
    this->Range[1] = std::max(this->Range[1], part->Range[1]);
  }
}

void vtkPVMFARangeInformation::CopyToStream(vtkClientServerStream *stream) {
  stream->Reset();
  *stream << vtkClientServerStream::Reply << this->Range[0] << this->Range[1]
          << vtkClientServerStream::End;
}

void vtkPVMFARangeInformation::CopyFromStream(const vtkClientServerStream *stream) {
  for (int end = 0; end < 2; end++)
    stream->GetArgument(0, end, &this->Range[end]);
}

void vtkPVMFARangeInformation::CopyParametersToStream(vtkMultiProcessStream &stream) {
  stream << this->Port << this->Association << this->Name;
}

void vtkPVMFARangeInformation::CopyParametersFromStream(vtkMultiProcessStream &stream) {
  stream >> this->Port >> this->Association >> this->Name;
}
