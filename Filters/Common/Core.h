// The C core, with ownership and failures in C++ terms.
#pragma once

#include <mfa/mfa.h>

#include <array>
#include <memory>
#include <sstream>
#include <stdexcept>
#include <string>

namespace mfa {

using Vector = std::array<double, 3>;

// vtkMFAAlgorithm turns these into VTK errors, so none leaves a filter.
struct Error : std::runtime_error {
  using std::runtime_error::runtime_error;
};
struct Cancelled {};
struct NeedsWhole : Error { // all ranks throw it together
  using Error::Error;
};

template <typename... Parts> std::string Text(const Parts &...parts) {
  std::ostringstream text;
  (text << ... << parts);
  return text.str();
}

inline std::string Quoted(const std::string &name) { return "'" + name + "'"; }

// Calls a core function whose last parameter is its error.
template <typename Function, typename... Arguments>
void Call(Function function, Arguments... arguments) {
  mfa_error error;
  const mfa_status status = function(arguments..., &error);
  if (status == MFA_CANCELLED)
    throw Cancelled();
  if (status == MFA_NEEDS_WHOLE)
    throw NeedsWhole(error.message);
  if (status != MFA_OK)
    throw Error(error.message);
}

struct Free {
  void operator()(mfa_field *field) const { mfa_field_free(field); }
  void operator()(mfa_volume *volume) const { mfa_volume_free(volume); }
  void operator()(mfa_isosurface *surface) const { mfa_isosurface_free(surface); }
  void operator()(mfa_volume_criticals *set) const { mfa_volume_criticals_free(set); }
  void operator()(mfa_positions *positions) const { mfa_positions_free(positions); }
  void operator()(mfa_interpolant *interpolant) const { mfa_interpolant_free(interpolant); }
  void operator()(mfa_level_set *set) const { mfa_level_set_free(set); }
  void operator()(mfa_model *model) const { mfa_model_free(model); }
  void operator()(mfa_graph *graph) const { mfa_graph_free(graph); }
  void operator()(mfa_critical_set *set) const { mfa_critical_free(set); }
  void operator()(mfa_complex *morse) const { mfa_complex_free(morse); }
  void operator()(mfa_skeleton *skeleton) const { mfa_skeleton_free(skeleton); }
  void operator()(mfa_file *file) const { mfa_file_close(file); }
};
template <typename T> using Owned = std::unique_ptr<T, Free>;

// Likewise, for one that returns a new object just before its error.
template <typename T, typename Function, typename... Arguments>
Owned<T> Create(Function function, Arguments... arguments) {
  T *result = nullptr;
  Call(function, arguments..., &result);
  return Owned<T>(result);
}

} // namespace mfa
