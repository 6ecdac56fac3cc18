/**
 * @class vtkMFAPlotEdges
 * @brief ParaView's Plot On Sorted Lines, made to accept polylines.
 *
 * Its own class skips every line of more than two points, and our arcs are such lines. Other input
 * gives what it always did.
 */
#ifndef vtkMFAPlotEdges_h
#define vtkMFAPlotEdges_h

#include "MFATopologyRemotingModule.h"

#include <vtkPlotEdges.h>

class MFATOPOLOGYREMOTING_EXPORT vtkMFAPlotEdges : public vtkPlotEdges {
public:
  static vtkMFAPlotEdges *New();
  vtkTypeMacro(vtkMFAPlotEdges, vtkPlotEdges);

protected:
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
};

#endif
