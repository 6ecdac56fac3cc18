// The blocks of a composite, by places that all ranks agree on.
#pragma once

#include "Pipeline/Job.h"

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

private:
  std::vector<Node> Nodes;
};

// What was made at one place.
struct Result {
  Place Where;
  bool Shared; // all ranks made it together, and each holds a share
  vtkDataObject *Data;
};

} // namespace mfa
