#include "vtkSMMFAInputDomain.h"

#include <vtkDataObject.h>
#include <vtkObjectFactory.h>
#include <vtkPVDataInformation.h>
#include <vtkPVXMLElement.h>
#include <vtkSMProperty.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>

vtkStandardNewMacro(vtkSMMFAInputDomain);

int vtkSMMFAInputDomain::IsInDomain(vtkSMProperty *property) {
  vtkSMUncheckedPropertyHelper input(property);
  auto *source = input.GetNumberOfElements() > 0
                     ? vtkSMSourceProxy::SafeDownCast(input.GetAsProxy())
                     : nullptr;
  if (!source)
    return IN_DOMAIN;
  vtkPVDataInformation *data = source->GetDataInformation(input.GetOutputPort());
  // The client cannot see a mesh's cells. If they are unsuitable, the filter says so.
  if (data->IsCompositeDataSet() || !data->IsDataStructured())
    return data->GetNumberOfCells() > 0 ? IN_DOMAIN : NOT_IN_DOMAIN;
  const int *extent = data->GetExtent();
  int wide = 0;
  for (size_t a = 0; a < 6; a += 2)
    wide += extent[a + 1] - extent[a] > 1;
  vtkPVXMLElement *hints = property->GetParent() ? property->GetParent()->GetHints() : nullptr;
  if (wide == 3 && hints && hints->FindNestedElementByName("MFANeedsSurface"))
    return NOT_IN_DOMAIN;
  const bool isFlat = extent[0] == extent[1] || extent[2] == extent[3] || extent[4] == extent[5];
  if (isFlat && hints && hints->FindNestedElementByName("MFANeedsVolume"))
    return NOT_IN_DOMAIN;
  return wide >= 2 || data->GetArrayInformation("MFADegree", vtkDataObject::FIELD) ? IN_DOMAIN
                                                                                   : NOT_IN_DOMAIN;
}
