/**
 * @class vtkSMMFASecondFieldDomain
 * @brief The arrays that can be field g: the second input's if there is one, else the first's.
 *
 * Its default is not field f, since the Jacobi set of a field with itself means nothing.
 */
#ifndef vtkSMMFASecondFieldDomain_h
#define vtkSMMFASecondFieldDomain_h

#include "MFATopologyRemotingModule.h"

#include <vtkSMArrayListDomain.h>

class MFATOPOLOGYREMOTING_EXPORT vtkSMMFASecondFieldDomain : public vtkSMArrayListDomain {
public:
  static vtkSMMFASecondFieldDomain *New();
  vtkTypeMacro(vtkSMMFASecondFieldDomain, vtkSMArrayListDomain);

  void Update(vtkSMProperty *changed) override;
  int SetDefaultValues(vtkSMProperty *property, bool unchecked) override;

protected:
  vtkPVDataInformation *GetInputDataInformation(const char *function, unsigned int index) override;

private:
  bool HasSecondInput();
};

#endif
