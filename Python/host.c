/* What the Python package adds to the core, which starts no threads: workers that need no GIL, a
 * place where Python can read the progress and ask to stop, and advice on messages. */
#include "Pipeline/Advice.h"
#include "mfa/session.h"

#include <stdatomic.h>

#ifdef _WIN32
#include <windows.h>
#else
#include <pthread.h>
#endif

/* In bytes. Some systems give a new thread far less than their main one has. */
enum { STACK = 8 << 20 };

/* Python reads and writes these while the core runs. */
typedef struct mfa_host {
  size_t threads;
  _Atomic double progress;
  atomic_int stops;
} mfa_host;

typedef struct loop {
  mfa_task task;
  void *data;
  size_t count;
  atomic_size_t next;
} loop;

/* A team is one thread, and those that it may still start. */
typedef struct team {
  loop *work;
  size_t threads;
} team;

static void run_team(team own);

#ifdef _WIN32
typedef HANDLE thread;
static DWORD WINAPI enter(void *data) {
  run_team(*(team *)data);
  return 0;
}
static bool start(thread *made, team *data) {
  return (*made = CreateThread(NULL, STACK, enter, data, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL));
}
static void join(thread made) {
  WaitForSingleObject(made, INFINITE);
  CloseHandle(made);
}
#else
typedef pthread_t thread;
static void *enter(void *data) {
  run_team(*(team *)data);
  return NULL;
}
static bool start(thread *made, team *data) {
  pthread_attr_t attributes;
  if (pthread_attr_init(&attributes) != 0)
    return false;
  (void)pthread_attr_setstacksize(&attributes, STACK);
  const bool started = pthread_create(made, &attributes, enter, data) == 0;
  (void)pthread_attr_destroy(&attributes);
  return started;
}
static void join(thread made) { (void)pthread_join(made, NULL); }
#endif

/* Threads start each other, half a team at a time, and only while tasks are left. None outlives its
 * loop, so a process can fork between calls. */
static void run_team(team own) {
  loop *work = own.work;
  team half = {work, own.threads / 2};
  thread other;
  if (half.threads > 0 && atomic_load(&work->next) < work->count && start(&other, &half)) {
    run_team((team){work, own.threads - half.threads});
    join(other);
  }
  for (size_t k; (k = atomic_fetch_add(&work->next, 1)) < work->count;)
    work->task(work->data, k);
}

static void parallel_for(void *user, size_t count, mfa_task task, void *data) {
  const size_t threads = ((mfa_host *)user)->threads;
  loop work = {task, data, count, 0};
  run_team((team){&work, threads < count ? threads : count});
}

static bool note_progress(void *user, double fraction) {
  mfa_host *host = user;
  atomic_store_explicit(&host->progress, fraction, memory_order_relaxed);
  return !atomic_load_explicit(&host->stops, memory_order_relaxed);
}

MFA_API void mfa_host_lend(mfa_host *host, mfa_request *request) {
  request->runtime = (mfa_runtime){host->threads > 1 ? parallel_for : NULL, note_progress, host};
}

/* It follows the core's text, as that for ParaView does. */
MFA_API const char *mfa_host_advice(mfa_code code, bool in_paraview) {
  if (in_paraview)
    return mfa_paraview_advice(code);
  switch (code) {
  case MFA_CODE_FILL_VALUE:
    return " Pass it as missing_value to confirm that, or pass detect_fill_values=False to keep "
           "it.";
  case MFA_CODE_SUSPECT_VALUE:
    return " If it is a fill value, pass it as missing_value.";
  case MFA_CODE_FIT_RIPPLES:
    return " Pass method='faithful', with smoothing if you want fewer spans.";
  case MFA_CODE_NEEDS_SURFACE:
    return ". Take a plane of it with slice, or index one layer, as in f[0]";
  case MFA_CODE_SLICED_MESH:
    return " Cut the volume with this package's slice instead.";
  case MFA_CODE_ONE_FIELD_ONLY:
    return ". Pass the other as g";
  default:
    return "";
  }
}
