/* Finds how much memory this process may still take. Work that would not fit must be refused before
 * it starts, since a process that passes the limit of its control group is killed without a word.
 */
#pragma once

#include <stddef.h>

/* In bytes: what the machine has free, within the limits of the process's control groups and of its
 * address space. The system's tables are looked for under `root`, which is "" except in tests. */
size_t mfa_available_memory(const char *root);
