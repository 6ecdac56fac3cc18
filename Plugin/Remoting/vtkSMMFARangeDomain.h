/**
 * @class vtkSMMFARangeDomain
 * @brief The range of a field itself, without a grid's fill values or a model's control values.
 */
#ifndef vtkSMMFARangeDomain_h
#define vtkSMMFARangeDomain_h

#include "MFATopologyRemotingModule.h"

#include <vtkSMArrayRangeDomain.h>

class MFATOPOLOGYREMOTING_EXPORT vtkSMMFARangeDomain : public vtkSMArrayRangeDomain {
public:
  static vtkSMMFARangeDomain *New();
  vtkTypeMacro(vtkSMMFARangeDomain, vtkSMArrayRangeDomain);

  void Update(vtkSMProperty *property) override;
};

#endif
