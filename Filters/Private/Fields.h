// The fields that a filter works on: read from a model or fitted to a grid, and kept until the
// input or the choice of arrays changes.
#pragma once

#include "Core.h"
#include "Selection.h"

#include <vtkType.h>

#include <cmath>
#include <map>

class vtkCompositeDataSet;
class vtkDataObject;
class vtkMultiProcessController;

namespace mfa {

class Job;

struct Field {
  std::string Name;
  Owned<mfa_field> Spline;
  double RMSError = NAN, MaxError = NAN; // of its fit, if that is known
};

// Says in the field data how far the fields are from their samples, if any was fitted.
void AddFitErrors(const std::vector<const Field *> &fields, vtkDataObject *output);
// Gives a composite the largest of its blocks' errors. Collective.
void GatherFitErrors(vtkCompositeDataSet *blocks, vtkMultiProcessController *ranks);

// Fits the selections together, unless the data set is a model.
std::vector<Field> MakeFields(vtkDataSet *whole, const std::vector<Selection> &selections,
                              Job &job);

// Throws if there is nothing in the data set.
void RequireContent(vtkDataSet *data);

class FieldCache {
public:
  // One field for each choice. Collective if the job has ranks.
  const std::vector<Field> &Get(vtkDataSet *piece, int port, const std::vector<Choice> &choices,
                                Job &job);

private:
  struct Entry {
    std::string Key;
    std::vector<Field> Fields;
    std::vector<std::string> Warnings;
  };
  std::map<std::pair<int, unsigned>, Entry> Entries; // by port and block
};

} // namespace mfa
