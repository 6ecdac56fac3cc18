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

struct Free {
  void operator()(mfa_session *session) const { mfa_session_free(session); }
  void operator()(mfa_result *result) const { mfa_result_free(result); }
};
template <typename T> using Owned = std::unique_ptr<T, Free>;

} // namespace mfa
