#include "export/json.h"

#include <inttypes.h>
#include <stdio.h>

enum { LONGEST_NUMBER = 40 };

static void add_bytes(mfa_json *json, const char *bytes, size_t count) {
  json->failed |= !MFA_RESERVE(json->text, count + 1);
  if (!json->failed)
    memcpy(json->text.at + json->text.count, bytes, count), json->text.count += count;
}

void mfa_json_add(mfa_json *json, const char *text) { add_bytes(json, text, strlen(text)); }

/* The bytes of the character that a text starts with, or 0 if they are not UTF-8 of several bytes.
 */
static size_t sequence_length(const unsigned char *text, size_t most) {
  const size_t length = *text < 0xc2   ? 0
                        : *text < 0xe0 ? 2
                        : *text < 0xf0 ? 3
                        : *text < 0xf5 ? 4
                                       : 0;
  if (length == 0 || length > most)
    return 0;
  const unsigned least = *text == 0xe0   ? 0xa0
                         : *text == 0xf0 ? 0x90
                                         : 0x80,
                 greatest = *text == 0xed   ? 0x9f
                            : *text == 0xf4 ? 0x8f
                                            : 0xbf;
  for (size_t k = 1; k < length; k++)
    if (text[k] < (k == 1 ? least : 0x80) || text[k] > (k == 1 ? greatest : 0xbf))
      return 0;
  return length;
}

void mfa_json_string(mfa_json *json, const char *text, size_t most) {
  mfa_json_add(json, "\"");
  for (size_t k = 0; k < most && text[k];) {
    const unsigned char *at = (const unsigned char *)text + k;
    const size_t plain =
        *at >= 0x80 ? sequence_length(at, most - k) : *at >= ' ' && *at != '"' && *at != '\\';
    char escaped[8];
    add_bytes(json, plain ? text + k : escaped,
              plain ? plain : (size_t)snprintf(escaped, sizeof escaped, "\\u%04x", *at));
    k += plain ? plain : 1;
  }
  mfa_json_add(json, "\"");
}

/* The locale may have any decimal sign. A whole number gets one too, so that readers give a
 * property the same type in every feature. */
void mfa_json_number(mfa_json *json, double number) {
  char text[LONGEST_NUMBER];
  if (!isfinite(number)) {
    mfa_json_add(json, "null");
    return;
  }
  (void)snprintf(text, sizeof text, "%.*g", DBL_DIG, number);
  if (strtod(text, NULL) != number)
    (void)snprintf(text, sizeof text, "%.*g", DBL_DECIMAL_DIG, number);
  const size_t whole = strspn(text, "-0123456789");
  add_bytes(json, text, whole);
  mfa_json_add(json, !text[whole] ? ".0" : text[whole] == 'e' ? "" : ".");
  mfa_json_add(json, text + whole + strcspn(text + whole, "e0123456789"));
}

static void add_value(mfa_json *json, const mfa_array *array, size_t tuple, size_t component) {
  const char *at = mfa_address(array, tuple, component);
  char text[LONGEST_NUMBER];
  uint64_t bits;
  if (array->text_width) {
    mfa_json_string(json, at, array->text_width);
  } else if (mfa_has_fractions(array)) {
    mfa_json_number(json, mfa_value(array, tuple, component));
  } else {
    if (mfa_value_size(array) == sizeof bits) /* a double would round it */
      memcpy(&bits, at, sizeof bits);
    else
      bits = (uint64_t)(int64_t)mfa_value(array, tuple, component);
    const bool is_negative = array->type != MFA_UINT64 && bits >> 63;
    (void)snprintf(text, sizeof text, "%s%" PRIu64, is_negative ? "-" : "",
                   is_negative ? -bits : bits);
    mfa_json_add(json, text);
  }
}

void mfa_json_tuple(mfa_json *json, const mfa_array *array, size_t tuple) {
  for (size_t c = 0; c < array->components; c++) {
    mfa_json_add(json, array->components == 1 ? "" : c == 0 ? "[" : ",");
    add_value(json, array, tuple, c);
  }
  mfa_json_add(json, array->components == 1 ? "" : "]");
}
