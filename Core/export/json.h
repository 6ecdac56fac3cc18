/* Builds JSON text, as RFC 8259 defines it. */
#pragma once

#include "dataset/values.h"

/* Starts out as all zeros; free its text. */
typedef struct mfa_json {
  MFA_ARRAY(char) text;
  bool failed; /* for want of memory */
} mfa_json;

/* Adds these characters as they are. */
void mfa_json_add(mfa_json *json, const char *text);
/* A string of up to `most` bytes. Those that are not UTF-8 are taken as Latin-1. */
void mfa_json_string(mfa_json *json, const char *text, size_t most);
/* With enough digits to give it back exactly. One that is not finite is null. */
void mfa_json_number(mfa_json *json, double number);
/* One value, or a list if the array has several components. */
void mfa_json_tuple(mfa_json *json, const mfa_array *array, size_t tuple);
