/* Collects the warnings and errors that a session gives to its caller. */
#pragma once

#include "base/pool.h"

/* Starts out as all zeros. Its pool tells whether any message was lost for want of memory. */
typedef struct mfa_messages {
  MFA_ARRAY(mfa_message) list;
  mfa_pool pool;
} mfa_messages;

/* These keep each text once. With a null list they do nothing. */
void mfa_messages_add(mfa_messages *messages, mfa_message message);
/* Adds a warning. The name of the field may be null. */
void mfa_say(mfa_messages *messages, mfa_code code, const char *field, double first, double second,
             const char *format, ...) MFA_PRINTF(6);
void mfa_messages_add_all(mfa_messages *messages, const mfa_messages *others, bool repeated);
void mfa_messages_add_lines(mfa_messages *messages, const mfa_warning *warning, bool repeated);

void mfa_messages_free(mfa_messages *messages);
