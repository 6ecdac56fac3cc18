// Keeps one input of a session up to date with an input port of a filter.
#pragma once

#include "Convert/Description.h"

class vtkDataObject;

namespace mfa {

class Input {
public:
  // Gives the data to the session, unless it is what the session has already. It may be null.
  void Update(mfa_session *session, int port, vtkDataObject *data, Description::Cells cells,
              bool isCutOfModel = false);

  uint64_t Stamp = 0; // when the data was last marked as changed by hand

private:
  std::vector<uint64_t> Key;
  std::list<Description> Blocks;
};

} // namespace mfa
