/* Updates a batch of states, perhaps with a second thread. The result does not depend on who updates which. */
#include "kernel.h"

#include <sched.h>

static int is_fresh(const Kernel *K, i64 s) {
  int stale = 0;
  for (i64 edge = K->start[s]; edge < K->start[s + 1]; edge++) stale |= K->stale[edge];
  return !stale;
}

static void update_state(Kernel *K, Crew *crew, i64 position) {
  i64 s = K->batch[position];
  K->moved[position] = 0;
  if (crew->skipping && is_fresh(K, s)) return;
  Set *before = crew->x[s];
  if (crew->logging) before->owners++; /* so that the update leaves it intact */
  int moved = before != crew->bound[s] && K->storage.update(K, crew->x, crew->bound[s], s, crew->grow);
  K->moved[position] = moved;
  for (i64 edge = K->start[s]; edge < K->start[s + 1]; edge++) K->stale[edge] = FRESH;
  if (crew->logging) {
    if (moved) K->storage.record(K, s, crew->x[s], before);
    release(K, before);
  }
}

static void update_range(Kernel *K, Crew *crew, i64 from, i64 to) {
  jmp_buf outer;
  memcpy(outer, K->failure, sizeof(jmp_buf));
  if (setjmp(K->failure)) {
    crew->status = OUT_OF_MEMORY;
  } else {
    for (i64 position = from; position < to; position++) update_state(K, crew, position);
  }
  memcpy(K->failure, outer, sizeof(jmp_buf));
}

/* Claims a share of what is left and updates it. Returns how much was left. */
static i64 take_share(Kernel *K, Crew *crew) {
  long long to = crew->unclaimed;
  long long from = to - to / 4 - 1;
  if (to > 0 && atomic_compare_exchange_weak(&crew->unclaimed, &to, from)) {
    update_range(K, crew, from, to);
    crew->unfinished -= to - from;
  }
  return to;
}

static void idle(int *spins) {
  *spins = (*spins + 1) % 2000;
  if (*spins == 0) sched_yield();
}

static void *help(void *shared) {
  Crew *crew = shared;
  int spins = 0;
  while (take_share(crew->K->helper, crew) >= 0) idle(&spins);
  return NULL;
}

int update_batch(Crew *crew, i64 size) {
  if (size == 1 || !crew->started) {
    for (i64 position = 0; position < size; position++) update_state(crew->K, crew, position);
    return DONE;
  }
  crew->unfinished = size;
  crew->unclaimed = size;
  int spins = 0;
  while (crew->unfinished) {
    take_share(crew->K, crew);
    idle(&spins);
  }
  return crew->status;
}

/* A copy with scratch space of its own. It has K's place to unwind to, which serves while it is equipped. */
static void make_helper(Kernel *K) {
  K->helper = malloc(sizeof(Kernel));
  if (!K->helper) return;
  memcpy(K->helper, K, sizeof(Kernel));
  memset(K->helper->buffers, 0, sizeof(K->buffers));
  K->helper->helper = NULL;
  K->helper->buffers_used = 0;
  K->helper->work = 0;
  K->storage.equip(K->helper);
}

void start_helper(Crew *crew) {
  Kernel *K = crew->K;
  if (!K->helper) make_helper(K);
  if (K->helper) K->helper->descending = K->descending;
  crew->started = K->helper && pthread_create(&crew->thread, NULL, help, crew) == 0;
  if (!crew->started) K->threads = 1;
}

void end_helper(Crew *crew) {
  if (!crew->started) return;
  crew->unclaimed = -1;
  pthread_join(crew->thread, NULL);
}
