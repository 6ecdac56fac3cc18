/* Finds how much memory this process may still take. Work that would not fit must be refused before
 * it starts, since a process that passes the limit of its control group is killed without a word.
 */
#pragma once

#include <stddef.h>

/* What a request may take: the bytes that it names, or else its share of what is free. */
typedef struct mfa_budget {
  size_t bytes, sharers;
} mfa_budget;

/* In bytes: what the machine has free, within the limits of the process's control groups and of its
 * address space. All but the last are divided among the `sharers`, which are the ranks on this
 * machine. The system's tables are looked for under `root`, which is "" except in tests. */
size_t mfa_available_memory(const char *root, size_t sharers);

static inline size_t mfa_budget_left(mfa_budget budget) {
  return budget.bytes ? budget.bytes : mfa_available_memory("", budget.sharers);
}
