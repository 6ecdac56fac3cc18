// The domains that a composite's blocks make up.
#pragma once

#include "Input/Selection.h"
#include "Pipeline/Blocks.h"

#include <vtkSmartPointer.h>

namespace mfa {

// Blocks that were joined. Every rank has all of it.
struct Domain {
  std::vector<Place> Places; // of all its blocks, in order
  std::vector<Place> Ours;   // of those that this rank holds
  vtkSmartPointer<vtkDataSet> Data;
};

struct Joining {
  std::vector<Domain> Domains;
  // This rank's blocks that touch others, but are fitted apart.
  std::map<Place, Looseness> Loose;
};

// Keeps the result until the blocks or the choice change.
class Joiner {
public:
  // `shared` are the places whose block the ranks hold in pieces. Collective.
  const Joining &Get(vtkCompositeDataSet *input, const std::map<Place, Block> &blocks,
                     const std::vector<Place> &shared, const Choice &choice, uint64_t stamp,
                     Job &job);
  void Clear() { *this = {}; }

private:
  std::string Key;
  Joining Made;
};

} // namespace mfa
