// Lists the blocks of a composite data set, and fills one, by ids that all ranks agree on.
#pragma once

#include "Convert/Core.h"

#include <vector>

class vtkCompositeDataSet;
class vtkDataObject;
class vtkDataSet;
class vtkMultiBlockDataSet;

namespace mfa {

struct Block {
  uint64_t Id; // the number of its node in the high half, and that of its partition in the low
  vtkDataSet *Data;
  unsigned FlatIndex;
};

// This rank's blocks that have data. A data set is its own only block.
std::vector<Block> BlocksOf(vtkDataObject *data);

// Its own, except for AMR, which can hold only grids.
int TypeOfOutputFor(vtkCompositeDataSet *input);

// A data set, a set of partitions, or room for either.
struct Node {
  vtkDataObject *Data;
  vtkMultiBlockDataSet *Parent;
  unsigned Index, FlatIndex;
};

// Gives an output the structure of an input, and then fills it.
class BlockWriter {
public:
  BlockWriter(vtkCompositeDataSet *input, vtkCompositeDataSet *output);
  // A partition that is taken already gives way to a new one.
  void Add(uint64_t id, vtkDataObject *block);

private:
  std::vector<Node> Nodes;
};

} // namespace mfa
