// Makes a ParaView of another version refuse this plugin. ParaView checks nothing itself, and would
// crash as the loader starts our copy of its libraries beside its own, before any code of ours
// runs.
//
// Only the resolver of an indirect function runs earlier. If that finds another VTK, it calls a
// function that does not exist. The loader then gives up, and its error has that function's name.
#include <vtkVersionMacros.h>

#include <cstring>

#if defined(__GLIBC__) && defined(__x86_64__)
#include <dlfcn.h>

#define MFA_QUOTE(x) #x
#define MFA_TEXT(x) MFA_QUOTE(x)

extern "C" {

void MFATopology_was_built_for_another_version_of_ParaView();

static void DoNothing() {}

[[maybe_unused]] static decltype(&DoNothing) CheckHost() {
  constexpr char ours[] = MFA_TEXT(VTK_MAJOR_VERSION) "." MFA_TEXT(VTK_MINOR_VERSION) ".";
  const auto version = reinterpret_cast<const char *(*)()>(dlsym(RTLD_DEFAULT, "GetVTKVersion"));
  if (version && std::strncmp(version(), ours, sizeof ours - 1) != 0)
    MFATopology_was_built_for_another_version_of_ParaView();
  return DoNothing;
}

[[gnu::ifunc("CheckHost"), gnu::visibility("hidden")]] void MFACheckedHost();

// The loader resolves a function that is called through the table of jumps after all the others.
[[gnu::used]] static void KeepTheCheck() { MFACheckedHost(); }
}
#endif
