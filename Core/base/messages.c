#include "base/messages.h"

#include <string.h>

void mfa_messages_add(mfa_messages *messages, mfa_message message) {
  if (!messages)
    return;
  for (size_t k = 0; k < messages->list.count; k++)
    if (strcmp(messages->list.at[k].text, message.text) == 0) {
      messages->list.at[k].is_repeated &= message.is_repeated;
      return;
    }
  message.text = mfa_pool_text(&messages->pool, "%s", message.text);
  message.field = mfa_pool_text(&messages->pool, "%s", message.field ? message.field : "");
  messages->pool.failed |= !MFA_PUSH(messages->list, message);
}

void mfa_say(mfa_messages *messages, mfa_code code, const char *field, double first, double second,
             const char *format, ...) {
  if (!messages)
    return;
  va_list arguments;
  va_start(arguments, format);
  const char *text = mfa_pool_vtext(&messages->pool, format, arguments);
  va_end(arguments);
  mfa_messages_add(messages, (mfa_message){code, MFA_OK, text, field, {first, second}, false});
}

void mfa_messages_add_all(mfa_messages *messages, const mfa_messages *others, bool repeated) {
  for (size_t k = 0; k < others->list.count; k++) {
    mfa_message message = others->list.at[k];
    message.is_repeated = repeated;
    mfa_messages_add(messages, message);
  }
  messages->pool.failed |= others->pool.failed;
}

void mfa_messages_add_lines(mfa_messages *messages, const mfa_warning *warning, bool repeated) {
  const char *line = warning->text;
  for (size_t k = 0; k < warning->count; k++) {
    const size_t length = strcspn(line, "\n");
    const double *numbers = warning->about[k].numbers;
    const char *text = mfa_pool_text(&messages->pool, "%.*s", (int)length, line);
    mfa_messages_add(
        messages,
        (mfa_message){
            warning->about[k].code, MFA_OK, text, NULL, {numbers[0], numbers[1]}, repeated});
    line += length + (line[length] != 0);
  }
}

void mfa_messages_free(mfa_messages *messages) {
  free(messages->list.at);
  mfa_pool_free(&messages->pool);
  *messages = (mfa_messages){0};
}
