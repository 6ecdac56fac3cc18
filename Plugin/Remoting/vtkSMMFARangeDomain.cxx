#include "vtkSMMFARangeDomain.h"

#include "vtkPVMFARangeInformation.h"

#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>

vtkStandardNewMacro(vtkSMMFARangeDomain);

void vtkSMMFARangeDomain::Update(vtkSMProperty *property) {
  vtkSMUncheckedPropertyHelper input(this->GetRequiredProperty("Input"));
  vtkSMUncheckedPropertyHelper field(this->GetRequiredProperty("ArraySelection"));
  vtkSMProxy *source = input.GetNumberOfElements() > 0 ? input.GetAsProxy() : nullptr;
  vtkNew<vtkPVMFARangeInformation> known;
  if (source && field.GetNumberOfElements() == 5 && *field.GetInputArrayNameToProcess()) {
    known->SetField(static_cast<int>(input.GetOutputPort()), field.GetInputArrayAssociation(),
                    field.GetInputArrayNameToProcess());
    source->GatherInformation(known);
  }
  if (const double *range = known->GetRange(); range[0] <= range[1])
    this->SetEntries({vtkEntry(range[0], range[1])});
  else
    this->Superclass::Update(property);
}
