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

int vtkSMMFASecondFieldDomain::SetDefaultValues(vtkSMProperty *property, bool unchecked) {
  if (this->GetNumberOfStrings() == 0)
    return 0; // the superclass would take the default index for a name
  const int changed = this->Superclass::SetDefaultValues(property, unchecked);
  const char *f =
      vtkSMUncheckedPropertyHelper(property->GetParent(), "FieldF").GetInputArrayNameToProcess();
  for (unsigned k = 0; f && !this->HasSecondInput() && k < this->GetNumberOfStrings(); k++)
    if (std::string(f) != this->GetString(k)) {
      vtkSMPropertyHelper g(property);
      g.SetUseUnchecked(unchecked);
      g.Set(3, std::to_string(this->GetFieldAssociation(k)).c_str());
      g.Set(4, this->GetString(k));
      return 1;
    }
  return changed;
}
