/* Updates a batch of states, perhaps with a second thread. The result does not depend on who updates which. */
#include "kernel.h"

#include <sched.h>

static void update_state(Kernel *K, Crew *crew, i64 position) {
  i64 s = K->batch[position];
  Set *before = crew->x[s];
  if (crew->logging) before->owners++; /* so that the update leaves it intact */
  int moved = K->moved[position] =
      before != crew->bound[s] && K->storage.update(K, crew->x, crew->bound[s], s, crew->grow);
  for (i64 edge = K->start[s]; edge < K->start[s + 1]; edge++) K->stale[edge] = FRESH;
  if (crew->logging && moved) K->storage.record(K, s, crew->x[s], before);
  if (crew->logging) release(K, before);
}

static void update_range(Kernel *K, Crew *crew, i64 from, i64 to) {
  jmp_buf outer;
  memcpy(outer, K->failure, sizeof(jmp_buf));
  if (setjmp(K->failure)) crew->status = OUT_OF_MEMORY;
  else
    for (i64 position = from; position < to; position++) update_state(K, crew, position);
  memcpy(K->failure, outer, sizeof(jmp_buf));
}

/* Claims a share of what is left and updates it. Returns how much was left. */
static i64 take_share(Kernel *K, Crew *crew) {
  long long to = crew->unclaimed, from = to - to / 4 - 1;
  if (to > 0 && atomic_compare_exchange_weak(&crew->unclaimed, &to, from)) {
    update_range(K, crew, from, to);
    crew->unfinished -= to - from;
  }
  return to;
}

static void idle(int *spins) {
  if (++*spins % 2000 == 0) sched_yield();
}

static void *help(void *shared) {
  Crew *crew = shared;
  for (int spins = 0; take_share(crew->K->helper, crew) >= 0; spins %= 2000) idle(&spins);
  return NULL;
}

int update_batch(Crew *crew, i64 size) {
  if (size == 1 || !crew->started) {
    for (i64 position = 0; position < size; position++) update_state(crew->K, crew, position);
    return DONE;
  }
  crew->unfinished = size;
  crew->unclaimed = size;
  for (int spins = 0; crew->unfinished; spins %= 2000) take_share(crew->K, crew), idle(&spins);
  return crew->status;
}

void start_helper(Crew *crew) {
  Kernel *K = crew->K;
  if (!K->helper && (K->helper = malloc(sizeof(Kernel)))) {
    memcpy(K->helper, K, sizeof(Kernel)); /* with K's place to unwind to, which serves while it is equipped */
    memset(K->helper->buffers, 0, sizeof(K->buffers));
    K->helper->helper = NULL, K->helper->buffers_used = 0, K->helper->work = 0;
    K->storage.equip(K->helper);
  }
  if (K->helper) K->helper->descending = K->descending;
  crew->started = K->helper && pthread_create(&crew->thread, NULL, help, crew) == 0;
  if (!crew->started) K->threads = 1;
}

void end_helper(Crew *crew) {
  if (!crew->started) return;
  crew->unclaimed = -1;
  pthread_join(crew->thread, NULL);
}
