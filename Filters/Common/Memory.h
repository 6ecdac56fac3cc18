// How much memory this process may still take.
#pragma once

#include <cstddef>
#include <string>

namespace mfa {

// In bytes: what the machine has free, within the limits of the process's control groups and of its
// address space. The system's tables are looked for under `root`.
size_t AvailableMemory(const std::string &root = "");

// For memory that is not yet touched. Faulting in small pages would take longer than computing what
// goes into them.
void PreferHugePages(void *storage, size_t bytes);
// Uninitialised memory for free(). Throws std::bad_alloc.
void *AllocateStorage(size_t bytes);

} // namespace mfa
