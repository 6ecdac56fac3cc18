/**
 * @class vtkSMMFAInputDomain
 * @brief Greys a filter out on grids that are lines, and on loose points.
 *
 * One that has the hint MFANeedsSurface is greyed out on volumes too.
 */
#ifndef vtkSMMFAInputDomain_h
#define vtkSMMFAInputDomain_h

#include "MFATopologyRemotingModule.h"

#include <vtkSMDomain.h>

class MFATOPOLOGYREMOTING_EXPORT vtkSMMFAInputDomain : public vtkSMDomain {
public:
  static vtkSMMFAInputDomain *New();
  vtkTypeMacro(vtkSMMFAInputDomain, vtkSMDomain);

  int IsInDomain(vtkSMProperty *property) override;
};

#endif
