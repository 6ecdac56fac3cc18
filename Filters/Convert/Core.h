// Includes the C core, and gives its objects owners in C++.
#pragma once

#include <mfa/mfa.h>

#include <memory>
#include <stdexcept>

namespace mfa {

// vtkMFAAlgorithm turns these into VTK errors, so none leaves a filter.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};

template <typename T> using Owned = std::unique_ptr<T, void (*)(T *)>;

} // namespace mfa
