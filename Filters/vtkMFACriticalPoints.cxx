#include "vtkMFACriticalPoints.h"

#include "Convert/Core.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkMFACriticalPoints);

vtkMFACriticalPoints::vtkMFACriticalPoints()
    : vtkMFAAlgorithm(MFA_MAKE_CRITICAL_POINTS, VTK_POLY_DATA) {}

void vtkMFACriticalPoints::Describe(mfa_request &request) {
  request.compute_persistence = this->ComputePersistence;
  request.minimum_persistence = this->MinimumPersistence;
  request.minima = this->Minima;
  request.saddles = this->Saddles;
  request.maxima = this->Maxima;
  request.border = this->Border;
  request.maximum_rank = this->MaximumRank;
}
