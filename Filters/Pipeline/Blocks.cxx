#include "Pipeline/Blocks.h"

#include <vtkCompositeDataIterator.h>
#include <vtkDataSet.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPartitionedDataSetCollection.h>
#include <vtkSmartPointer.h>

namespace mfa {
namespace {

constexpr unsigned PartitionBits = 32;

// The same blocks in a tree, which AMR is not in every version of VTK.
vtkSmartPointer<vtkCompositeDataSet> AsTree(vtkCompositeDataSet *composite) {
  if (vtkDataObjectTree::SafeDownCast(composite))
    return composite;
  auto tree = vtkSmartPointer<vtkMultiBlockDataSet>::New();
  tree->CopyStructure(composite);
  auto each = vtk::TakeSmartPointer(composite->NewIterator());
  for (each->InitTraversal(); !each->IsDoneWithTraversal(); each->GoToNextItem())
    tree->SetDataSet(each, each->GetCurrentDataObject());
  return tree;
}

// Ranks may have different numbers of partitions, so these are numbered, and not the leaves.
void ListNodes(Node node, unsigned &flatIndex, std::vector<Node> &nodes) {
  node.FlatIndex = flatIndex++;
  if (auto *blocks = vtkMultiBlockDataSet::SafeDownCast(node.Data)) {
    for (unsigned k = 0; k < blocks->GetNumberOfBlocks(); k++)
      ListNodes({blocks->GetBlock(k), blocks, k, 0}, flatIndex, nodes);
  } else if (auto *sets = vtkPartitionedDataSetCollection::SafeDownCast(node.Data)) {
    for (unsigned k = 0; k < sets->GetNumberOfPartitionedDataSets(); k++)
      ListNodes({sets->GetPartitionedDataSet(k), nullptr, k, 0}, flatIndex, nodes);
  } else {
    nodes.push_back(node);
    if (auto *partitioned = vtkPartitionedDataSet::SafeDownCast(node.Data))
      flatIndex += partitioned->GetNumberOfPartitions();
  }
}

std::vector<Node> NodesOf(vtkDataObject *tree) {
  std::vector<Node> nodes;
  unsigned flatIndex = 0;
  ListNodes({tree, nullptr, 0, 0}, flatIndex, nodes);
  return nodes;
}

} // namespace

int TypeOfOutputFor(vtkCompositeDataSet *input) {
  return vtkPartitionedDataSetCollection::SafeDownCast(input) ? VTK_PARTITIONED_DATA_SET_COLLECTION
         : vtkDataObjectTree::SafeDownCast(input)             ? input->GetDataObjectType()
                                                              : VTK_MULTIBLOCK_DATA_SET;
}

std::vector<Block> BlocksOf(vtkDataObject *data) {
  auto *composite = vtkCompositeDataSet::SafeDownCast(data);
  const auto tree = composite ? AsTree(composite) : nullptr;
  std::vector<Block> blocks;
  uint64_t number = 0;
  for (const Node &node : NodesOf(tree ? tree.Get() : data)) {
    auto *partitioned = vtkPartitionedDataSet::SafeDownCast(node.Data);
    for (unsigned k = 0; k < (partitioned ? partitioned->GetNumberOfPartitions() : 1); k++) {
      auto *own = partitioned ? partitioned->GetPartition(k) : vtkDataSet::SafeDownCast(node.Data);
      if (own && own->GetNumberOfPoints() > 0)
        blocks.push_back({number << PartitionBits | k, own,
                          partitioned ? node.FlatIndex + 1 + k : node.FlatIndex});
    }
    number++;
  }
  return blocks;
}

BlockWriter::BlockWriter(vtkCompositeDataSet *input, vtkCompositeDataSet *output) {
  output->CopyStructure(input);
  this->Nodes = NodesOf(output);
}

void BlockWriter::Add(uint64_t id, vtkDataObject *block) {
  const size_t number = id >> PartitionBits;
  const auto partition = static_cast<uint32_t>(id);
  const Node node = number < this->Nodes.size() ? this->Nodes[number] : Node{};
  if (auto *partitioned = vtkPartitionedDataSet::SafeDownCast(node.Data)) {
    const unsigned count = partitioned->GetNumberOfPartitions();
    const bool taken = partition < count && partitioned->GetPartitionAsDataObject(partition);
    partitioned->SetPartition(taken ? count : partition, block);
  } else if (node.Parent && partition == 0) {
    node.Parent->SetBlock(node.Index, block);
  } else {
    throw Error("the ranks' composites do not have the same blocks; apply Merge Blocks first");
  }
}

} // namespace mfa
