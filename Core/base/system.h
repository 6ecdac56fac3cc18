/* Gives one name to each of the few calls beyond C11 that differ between operating systems. */
#pragma once

#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/types.h>

#ifdef _WIN32
typedef struct _stat64 mfa_stat;
#define mfa_stat_path _stat64
#define mfa_stat_stream(stream, info) _fstat64(_fileno(stream), info)
#define mfa_tell _ftelli64
#define mfa_seek _fseeki64
#define mfa_error_text(number, text, size) strerror_s(text, size, number)
#else
typedef struct stat mfa_stat;
#ifdef MFA_OLD_GLIBC /* which exports neither of these two functions */
#include <fcntl.h>
#include <sys/syscall.h>
#include <unistd.h>
#define mfa_stat_path(path, info) syscall(SYS_newfstatat, AT_FDCWD, path, info, 0)
#define mfa_stat_stream(stream, info) syscall(SYS_fstat, fileno(stream), info)
#else
#define mfa_stat_path stat
#define mfa_stat_stream(stream, info) fstat(fileno(stream), info)
#endif
#define mfa_tell ftello
#define mfa_seek fseeko
#define mfa_error_text strerror_r
#endif
