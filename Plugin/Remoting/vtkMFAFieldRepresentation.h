/**
 * @class vtkMFAFieldRepresentation
 * @brief Draws a model's fields, where Surface would draw its control net.
 *
 * Data that is no model is drawn as Surface does it.
 */
#ifndef vtkMFAFieldRepresentation_h
#define vtkMFAFieldRepresentation_h

#include "MFATopologyRemotingModule.h"

#include <vtkGeometryRepresentationWithFaces.h>
#include <vtkNew.h>
#include <vtkTrivialProducer.h>

class MFATOPOLOGYREMOTING_EXPORT vtkMFAFieldRepresentation
    : public vtkGeometryRepresentationWithFaces {
public:
  static vtkMFAFieldRepresentation *New();
  vtkTypeMacro(vtkMFAFieldRepresentation, vtkGeometryRepresentationWithFaces);

  using Superclass::GetInternalOutputPort;
  vtkAlgorithmOutput *GetInternalOutputPort(int port, int connection) override;

  /// Never: the points that are drawn are not the input's, so their ids would select others.
  void SetPickable(int) override { this->Superclass::SetPickable(0); }

protected:
  vtkMFAFieldRepresentation() { this->Superclass::SetPickable(0); }
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;

private:
  vtkNew<vtkTrivialProducer> Samples;
};

#endif
