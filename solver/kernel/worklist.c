/* The worklist that runs a fixed point. */
#include "kernel.h"

enum {
  WINDOW = 64,           /* updates over which the work of lists is averaged */
  UPDATE_EFFORT = 4,     /* what an update costs beyond the work that its storage counts */
  CACHED_STATES = 10000, /* with more, batches pay even alone, since their sets are fetched ahead */
  SHARED_TOTAL = 100000, /* a second thread pays after this much work, */
  SHARED_UPDATE = 10     /* if an update takes this much on average */
};

typedef struct {
  i64 front, size;
} Queue;

typedef struct {
  const i64 *at;
  i64 count;
} States;

/* The run may end once it is settled whether this state's set holds the credit. A state of -1 is none. */
typedef struct {
  i64 state;
  const i64 *credit;
} Watch;

static void wake(Kernel *K, Queue *queue, i64 s) {
  i64 back = queue->front + queue->size; /* the ring has a spare slot, so this needs no branch */
  K->queue[back <= K->n ? back : back - K->n - 1] = s;
  queue->size += !K->queued[s];
  K->queued[s] = 1;
}

/* First in, first out: each predecessor is updated before s is again, unless it is s itself. */
static void wake_predecessors(Kernel *K, Queue *queue, i64 s, int staleness) {
  int loops = 0;
  for (i64 i = K->in_start[s]; i < K->in_start[s + 1]; i++) {
    i64 edge = K->in_edge[i];
    i64 source = K->in_source[i];
    int twice = K->stale[edge] | (source == s);
    K->stale[edge] = twice ? WHOLLY : staleness;
    if (source == s) {
      loops = 1;
    } else {
      wake(K, queue, source);
    }
  }
  if (loops) wake(K, queue, s);
}

/* Notes what s reads, and says whether it would read, or be read by, a state of the batch. */
INLINE int clashes(Kernel *K, Set **x, i64 s, uint32_t batch) {
  int clash = K->read[s] == batch;
  const i64 *end = K->target + K->start[s + 1];
  for (const i64 *target = K->target + K->start[s]; target < end; target++) {
    clash |= K->written[*target] == batch;
    K->read[*target] = batch;
    __builtin_prefetch(x[*target]);
  }
  return clash;
}

static i64 next_batch(Kernel *K, Set **x, Queue *queue, i64 most) {
  uint32_t batch = ++K->batches;
  i64 size = 0;
  while (queue->size && size < most) {
    i64 s = K->queue[queue->front];
    if (most > 1 && clashes(K, x, s, batch) && size) break;
    queue->front = queue->front < K->n ? queue->front + 1 : 0;
    queue->size--;
    K->queued[s] = 0;
    K->written[s] = batch;
    K->batch[size++] = s;
  }
  return size;
}

/* What a window leaves unused is partly carried over, so that one burst of work is forgiven.
 * A few wide updates can spend all that a window allows, and then its end is not awaited. */
INLINE int out_of_patience(Kernel *K, i64 updates) {
  if (!K->patience) return 0;
  K->updates += updates;
  if (K->updates < WINDOW) return K->work > 2 * WINDOW * K->patience;
  K->work = larger(K->work - K->updates * K->patience, -4 * WINDOW * K->patience);
  K->updates = 0;
  return K->work > WINDOW * K->patience;
}

INLINE int helper_pays(const Crew *crew, i64 work, i64 updates) {
  if (crew->K->threads < 2 || crew->started || crew->logging) return 0;
  return work > SHARED_TOTAL && work > SHARED_UPDATE * updates;
}

static int run(Crew *crew, States first, States changed, Watch watch) {
  Kernel *K = crew->K;
  Queue queue = {0, 0};
  memset(K->queued, 0, K->n);
  crew->skipping = first.count > changed.count;
  for (i64 i = 0; i < first.count; i++) wake(K, &queue, first.at[i]);
  for (i64 i = 0; i < changed.count; i++) wake_predecessors(K, &queue, changed.at[i], WHOLLY);
  i64 work = 0;
  i64 updates = 0;
  while (queue.size) {
    i64 size = next_batch(K, crew->x, &queue, crew->started || K->n > CACHED_STATES ? LARGEST_BATCH : 1);
    i64 work_before = K->work;
    if (update_batch(crew, size)) return OUT_OF_MEMORY;
    if (crew->started) {
      K->work += K->helper->work;
      K->helper->work = 0;
    }
    work += K->work - work_before;
    updates += size;
    *K->effort_left -= K->work - work_before + UPDATE_EFFORT * size;
    if (*K->effort_left < 0) return TOO_MUCH_EFFORT;
    for (i64 i = 0; i < size; i++) {
      if (!K->moved[i]) continue;
      i64 s = K->batch[i];
      if (s == watch.state && K->storage.holds(K, crew->x[s], watch.credit) == crew->grow) return DONE;
      wake_predecessors(K, &queue, s, BY_LAST_UPDATE);
    }
    if (helper_pays(crew, work, updates)) start_helper(crew);
    if (out_of_patience(K, size)) return TOO_WIDE;
  }
  return DONE;
}

static __attribute__((noinline)) int guarded_run(Crew *crew, States first, States changed, Watch watch) {
  if (setjmp(crew->K->failure)) return OUT_OF_MEMORY;
  return run(crew, first, changed, watch);
}

/* Grows or shrinks x to a fixed point, given the states that changed since it last was one.
 * The updates begin with the states `first`, in their order. Once memory has run out, the kernel can only be freed. */
int settle(Kernel *K, Set **x, Set **bound, const i64 *first, i64 firsts, const i64 *changed, i64 count, i64 mode,
           i64 watched, const i64 *credit) {
  Crew crew = {.K = K, .x = x, .bound = bound, .grow = mode == GROW || mode == GROW_AND_LOG};
  crew.logging = mode == GROW_AND_LOG;
  K->descending = mode == DESCEND;
  int status = guarded_run(&crew, (States){first, firsts}, (States){changed, count}, (Watch){watched, credit});
  end_helper(&crew);
  return status;
}
