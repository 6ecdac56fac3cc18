/* A wheel must load on systems with glibc 2.28, wherever it was built. This header is put before
 * each source, and binds the few functions that have newer versions to their first ones. */
#pragma once

#if defined(__linux__) && (defined(__x86_64__) || defined(__aarch64__))
#include <features.h>
#ifdef __GLIBC__
#define MFA_OLD_GLIBC
#ifdef __x86_64__
#define MFA_FIRST_VERSION(name) __asm__(".symver " #name ", " #name "@GLIBC_2.2.5")
#else
#define MFA_FIRST_VERSION(name) __asm__(".symver " #name ", " #name "@GLIBC_2.17")
#endif
MFA_FIRST_VERSION(exp);
MFA_FIRST_VERSION(exp2);
MFA_FIRST_VERSION(fmod);
MFA_FIRST_VERSION(hypot);
MFA_FIRST_VERSION(log);
MFA_FIRST_VERSION(log10);
MFA_FIRST_VERSION(log2);
MFA_FIRST_VERSION(pow);
MFA_FIRST_VERSION(remainder);
MFA_FIRST_VERSION(pthread_attr_setstacksize);
MFA_FIRST_VERSION(pthread_create);
MFA_FIRST_VERSION(pthread_join);
#endif
#endif
