// The blocks of a composite, by places that all ranks agree on.
#pragma once

#include "Pipeline/Job.h"

#include <vtkSmartPointer.h>

#include <map>

class vtkCompositeDataSet;
class vtkDataObject;
class vtkDataSet;
class vtkMultiBlockDataSet;

namespace mfa {

struct Block {
  vtkDataSet *Data;
  unsigned FlatIndex;
};

// This rank's blocks that have data.
std::map<Place, Block> BlocksOf(vtkCompositeDataSet *composite);

// The places at which the ranks hold pieces of one data set, in order. Collective.
std::vector<Place> SharedPlaces(Ranks &ranks, const std::map<Place, Block> &ours);

// Of a data set, itself. Of a composite, its only block, or else the one at the job's place. Null
// if this rank has none of it.
vtkDataSet *MatchingBlock(vtkDataObject *data, const Job &job);

// Whether a composite has data at any other places than these, on this rank.
bool HasOtherBlocks(vtkDataObject *data, const std::vector<Place> &places);
// This rank's blocks at some places of a composite, as one; null if there are none.
vtkSmartPointer<vtkDataSet> AppendBlocks(vtkDataObject *data, const std::vector<Place> &places);

// Its own, except for AMR, which can hold only grids.
int TypeOfOutputFor(vtkCompositeDataSet *input);

// What a place's first number counts: a data set, a set of partitions, or room for either.
struct Node {
  vtkDataObject *Data;
  vtkMultiBlockDataSet *Parent;
  unsigned Index, FlatIndex;
};

// Gives an output the structure of an input, and then fills it.
class BlockWriter {
public:
  BlockWriter(vtkCompositeDataSet *input, vtkCompositeDataSet *output);
  void Set(Place place, vtkDataObject *block);
  // The same, but a partition that is taken already gives way to a new one.
  void Add(Place place, vtkDataObject *block);

private:
  std::vector<Node> Nodes;
};

// Of a block that was fitted apart from its neighbours.
struct Looseness {
  size_t Family; // the same for all of them
  double Reach;  // how far an end of a curve may be from the one that continues it
};

// What was made at one place.
struct Result {
  Place Where;
  bool Shared; // all ranks made it together, and each holds a share
  vtkDataObject *Data;
  std::optional<Looseness> Loose;
};

} // namespace mfa
