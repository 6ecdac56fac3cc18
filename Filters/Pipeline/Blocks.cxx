#include "Pipeline/Blocks.h"

#include "Pipeline/Gather.h"

#include <vtkAppendFilter.h>
#include <vtkCompositeDataIterator.h>
#include <vtkDataSet.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkPartitionedDataSet.h>
#include <vtkPartitionedDataSetCollection.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>

namespace mfa {
namespace {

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

std::vector<Node> NodesOf(vtkCompositeDataSet *tree) {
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

std::map<Place, Block> BlocksOf(vtkCompositeDataSet *composite) {
  std::map<Place, Block> blocks;
  const auto tree = AsTree(composite);
  unsigned number = 0;
  for (const Node &node : NodesOf(tree)) {
    auto *partitioned = vtkPartitionedDataSet::SafeDownCast(node.Data);
    for (unsigned k = 0; k < (partitioned ? partitioned->GetNumberOfPartitions() : 1); k++) {
      auto *data = partitioned ? partitioned->GetPartition(k) : vtkDataSet::SafeDownCast(node.Data);
      if (data && data->GetNumberOfPoints() > 0)
        blocks[{number, k}] = {data, partitioned ? node.FlatIndex + 1 + k : node.FlatIndex};
    }
    number++;
  }
  return blocks;
}

BlockWriter::BlockWriter(vtkCompositeDataSet *input, vtkCompositeDataSet *output) {
  output->CopyStructure(input);
  this->Nodes = NodesOf(output);
}

void BlockWriter::Set(Place place, vtkDataObject *block) {
  const Node node = place.first < this->Nodes.size() ? this->Nodes[place.first] : Node{};
  if (auto *partitioned = vtkPartitionedDataSet::SafeDownCast(node.Data))
    partitioned->SetPartition(place.second, block);
  else if (node.Parent && place.second == 0)
    node.Parent->SetBlock(node.Index, block);
  else
    throw Error("the ranks' composites do not have the same blocks; apply Merge Blocks first");
}

void BlockWriter::Add(Place place, vtkDataObject *block) {
  auto *partitioned = place.first < this->Nodes.size()
                          ? vtkPartitionedDataSet::SafeDownCast(this->Nodes[place.first].Data)
                          : nullptr;
  if (partitioned && place.second < partitioned->GetNumberOfPartitions() &&
      partitioned->GetPartitionAsDataObject(place.second))
    place.second = partitioned->GetNumberOfPartitions();
  this->Set(place, block);
}

std::vector<Place> SharedPlaces(Ranks &ranks, const std::map<Place, Block> &ours) {
  std::vector<double> places;
  for (const auto &[place, block] : ours)
    places.insert(places.end(),
                  {static_cast<double>(place.first), static_cast<double>(place.second)});
  places = ranks.Concatenate(places);
  std::map<Place, int> holders;
  for (size_t k = 0; k < places.size(); k += 2)
    holders[{static_cast<unsigned>(places[k]), static_cast<unsigned>(places[k + 1])}]++;
  std::vector<Place> shared;
  for (const auto &[place, count] : holders)
    if (const auto own = ours.find(place);
        count > 1 && ArePiecesOfOne(ranks, own == ours.end() ? nullptr : own->second.Data))
      shared.push_back(place);
  return shared;
}

bool HasOtherBlocks(vtkDataObject *data, const std::vector<Place> &places) {
  const auto blocks = BlocksOf(vtkCompositeDataSet::SafeDownCast(data));
  return std::any_of(blocks.begin(), blocks.end(), [&](const auto &block) {
    return !std::binary_search(places.begin(), places.end(), block.first);
  });
}

vtkSmartPointer<vtkDataSet> AppendBlocks(vtkDataObject *data, const std::vector<Place> &places) {
  auto *composite = vtkCompositeDataSet::SafeDownCast(data);
  if (!composite)
    return nullptr;
  vtkNew<vtkAppendFilter> append;
  for (const auto &[place, block] : BlocksOf(composite))
    if (std::binary_search(places.begin(), places.end(), place))
      append->AddInputData(block.Data);
  if (append->GetNumberOfInputConnections(0) == 0)
    return nullptr;
  append->Update();
  return append->GetOutput();
}

vtkDataSet *MatchingBlock(vtkDataObject *data, const Job &job) {
  auto *composite = vtkCompositeDataSet::SafeDownCast(data);
  if (!composite)
    return vtkDataSet::SafeDownCast(data);
  const std::map<Place, Block> blocks = BlocksOf(composite);
  if (const auto same = job.Block ? blocks.find(*job.Block) : blocks.end(); same != blocks.end())
    return same->second.Data;
  if (blocks.size() == 1)
    return blocks.begin()->second.Data;
  if (blocks.empty() && (job.Ranks || job.Pieces == 1))
    return nullptr;
  throw Error(
      "the two inputs do not have the same blocks; apply Extract Block or Merge Blocks first");
}

} // namespace mfa
