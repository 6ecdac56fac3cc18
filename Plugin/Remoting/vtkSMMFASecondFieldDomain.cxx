#include "vtkSMMFASecondFieldDomain.h"

#include <vtkObjectFactory.h>
#include <vtkSMProperty.h>
#include <vtkSMProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>

#include <string>

vtkStandardNewMacro(vtkSMMFASecondFieldDomain);

bool vtkSMMFASecondFieldDomain::HasSecondInput() {
  return this->GetRequiredProperty("SecondInput") &&
         this->Superclass::GetInputDataInformation("SecondInput", 0);
}

vtkPVDataInformation *vtkSMMFASecondFieldDomain::GetInputDataInformation(const char *function,
                                                                         unsigned int index) {
  return this->Superclass::GetInputDataInformation(
      this->HasSecondInput() ? "SecondInput" : function, index);
}

// So that the panel shows the array that an empty g stands for.
void vtkSMMFASecondFieldDomain::Update(vtkSMProperty *changed) {
  this->Superclass::Update(changed);
  vtkSMProperty *g = this->GetProperty();
  const char *name = vtkSMUncheckedPropertyHelper(g).GetInputArrayNameToProcess();
  if (this->HasSecondInput() && !(name && *name))
    this->SetDefaultValues(g, true);
}

// With no other array to offer, g stays empty. The filter then takes the second input's first, if
// one is chosen later.
int vtkSMMFASecondFieldDomain::SetDefaultValues(vtkSMProperty *property, bool unchecked) {
  const char *f =
      vtkSMUncheckedPropertyHelper(property->GetParent(), "FieldF").GetInputArrayNameToProcess();
  vtkSMPropertyHelper g(property);
  g.SetUseUnchecked(unchecked);
  for (unsigned k = 0; k < this->GetNumberOfStrings(); k++)
    if (this->HasSecondInput() || !f || std::string(f) != this->GetString(k)) {
      g.Set(3, std::to_string(this->GetFieldAssociation(k)).c_str());
      g.Set(4, this->GetString(k));
      return 1;
    }
  g.Set(4, "");
  return 1;
}
