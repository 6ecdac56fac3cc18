// Which blocks are pieces of one domain.
#pragma once

#include "Domains/Piece.h"

namespace mfa {

using Box = std::array<double, 6>;

// The pairs of boxes that touch, each with its lower number first.
std::vector<std::array<size_t, 2>> TouchingBoxes(const std::vector<Box> &given);

// Two pieces that abut or overlap.
struct Contact {
  size_t First, Second;
  // Some points that they share, by each one's id.
  std::vector<std::array<vtkIdType, 2>> Points;
};

struct Group {
  std::vector<Piece *> Pieces;
  std::vector<size_t> Members;   // their numbers among all, ascending
  std::vector<Contact> Contacts; // by the numbers within the group
};

// Those of two pieces or more. Blocks that lie on each other, or disagree where they overlap, are
// separate things, and never share a group.
std::vector<Group> FindGroups(const std::vector<Piece *> &pieces);

} // namespace mfa
