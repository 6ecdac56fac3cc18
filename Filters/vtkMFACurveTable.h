/**
 * @class vtkMFACurveTable
 * @brief A table of curves, with a row for each point in the order of its line.
 *
 * Each row has the number of its arc, and the arc's arrays. All blocks go into one table.
 */
#ifndef vtkMFACurveTable_h
#define vtkMFACurveTable_h

#include "vtkMFAAlgorithm.h"

class MFATOPOLOGYFILTERS_EXPORT vtkMFACurveTable : public vtkMFAAlgorithm {
public:
  static vtkMFACurveTable *New();
  vtkTypeMacro(vtkMFACurveTable, vtkMFAAlgorithm);

protected:
  vtkMFACurveTable();
  void Describe(mfa_request &request) override;
};

#endif
