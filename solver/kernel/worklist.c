/* The entry points, and the worklist that runs a fixed point. */
#include "kernel.h"

enum {
  WINDOW = 64,           /* updates over which the work of lists is averaged */
  LARGEST_BATCH = 256,
  CACHED_STATES = 10000, /* with more, batches pay even alone, since their sets are fetched ahead */
  SHARED_TOTAL = 100000, /* a second thread pays after this much work, */
  SHARED_UPDATE = 10     /* if an update takes this much on average */
};

int best_instructions(void) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) return AVX512;
  if (__builtin_cpu_supports("avx2")) return AVX2;
#endif
  return PORTABLE;
}

void kernel_free(Kernel *K) {
  if (K->helper) kernel_free(K->helper);
  if (K->main == K) release(K, K->full), release(K, K->empty);
  for (size_t i = 0; i < K->buffers_used; i++) free(K->buffers[i].data);
  free(K);
}

/* `arrays` stay the caller's, and must outlive the kernel. */
Kernel *kernel_new(i64 n, i64 k, const i64 **arrays, i64 tables, i64 instructions, i64 budget, i64 patience,
                   i64 threads) {
  Kernel *volatile K = calloc(1, sizeof(Kernel));
  if (!K) return NULL;
  K->player = arrays[0], K->start = arrays[1], K->in_source = arrays[2], K->target = arrays[3];
  K->weight = arrays[4], K->in_start = arrays[5], K->in_edge = arrays[6], K->cap = arrays[7];
  K->n = n, K->m = K->start[n], K->k = k, K->budget = budget, K->patience = patience, K->threads = threads;
  K->main = K;
  if (setjmp(K->failure)) return kernel_free(K), NULL;
  K->queue = new_array(K, (n + 1) * sizeof(int32_t)), K->queued = new_array(K, n), K->stale = new_array(K, K->m);
  K->batch = new_array(K, LARGEST_BATCH * sizeof(int32_t)), K->moved = new_array(K, LARGEST_BATCH);
  K->written = new_array(K, n * sizeof(uint32_t)), K->read = new_array(K, n * sizeof(uint32_t));
  K->log = new_buffer(K);
  (tables ? use_tables : use_lists)(K, smaller(instructions, best_instructions()));
  return K;
}

static void share(Kernel *K, Set **slot, Set *set) {
  set->owners++;
  release(K, *slot);
  *slot = set;
}

void region_fill(Kernel *K, Set **x, i64 full) {
  for (i64 s = 0; s < K->n; s++) share(K, &x[s], full ? K->full : K->empty);
}

void region_copy(Kernel *K, Set **x, Set **from, const i64 *states, i64 count) {
  for (i64 i = 0; i < count; i++) share(K, &x[states[i]], from[states[i]]);
}

void region_free(Kernel *K, Set **x) {
  for (i64 s = 0; s < K->n; s++) release(K, x[s]);
}

void region_differs(Kernel *K, Set **smaller, Set **larger, uint8_t *differs) {
  for (i64 s = 0; s < K->n; s++) differs[s] = smaller[s] != larger[s] && !K->storage.equal(K, smaller[s], larger[s]);
}

int region_record(Kernel *K, Set **x, Set **known, const i64 *states, i64 count) {
  if (setjmp(K->failure)) return OUT_OF_MEMORY;
  for (i64 i = 0; i < count; i++) K->storage.record(K, states[i], x[states[i]], known[states[i]]);
  return DONE;
}

i64 log_size(Kernel *K) { return K->logged; }
i64 *log_rows(Kernel *K) { return K->log->data; }
void log_truncate(Kernel *K, i64 size) { K->logged = size; }

typedef struct {
  i64 front, size;
} Queue;

static void wake(Kernel *K, Queue *queue, i64 s) {
  i64 back = queue->front + queue->size; /* the ring has a spare slot, so this needs no branch */
  K->queue[back <= K->n ? back : back - K->n - 1] = s;
  queue->size += !K->queued[s], K->queued[s] = 1;
}

/* First in, first out: each predecessor is updated before s is again, unless it is s itself. */
static void wake_predecessors(Kernel *K, Queue *queue, i64 s, int staleness) {
  int loops = 0;
  for (i64 i = K->in_start[s]; i < K->in_start[s + 1]; i++) {
    i64 edge = K->in_edge[i], u = K->in_source[i];
    K->stale[edge] = K->stale[edge] | (u == s) ? WHOLLY : staleness;
    if (u == s) loops = 1;
    else wake(K, queue, u);
  }
  if (loops) wake(K, queue, s);
}

/* Takes states from the queue until one would read, or be read by, another. */
static i64 next_batch(Kernel *K, Set **x, Queue *queue, i64 most) {
  i64 size = 0;
  for (uint32_t batch = ++K->batches; queue->size && size < most;) {
    i64 s = K->queue[queue->front];
    if (most > 1) {
      int clash = K->read[s] == batch;
      for (const i64 *t = K->target + K->start[s]; t < K->target + K->start[s + 1]; t++)
        clash |= K->written[*t] == batch, K->read[*t] = batch, __builtin_prefetch(x[*t]);
      if (clash && size) break;
    }
    queue->front = queue->front < K->n ? queue->front + 1 : 0, queue->size--;
    K->queued[s] = 0, K->written[s] = batch, K->batch[size++] = s;
  }
  return size;
}

static int run(Crew *crew, const i64 *changed, i64 count, i64 watched) {
  Kernel *K = crew->K;
  Queue queue = {0, 0};
  memset(K->queued, 0, K->n);
  /* One player's states before the other's: where they alternate, each update then sees only fresh successors. */
  for (i64 player = 1; player <= 2 && count == K->n; player++)
    for (i64 s = 0; s < K->n; s++)
      if (K->player[s] == player) wake(K, &queue, s);
  for (i64 i = 0; i < count; i++) wake_predecessors(K, &queue, changed[i], WHOLLY);
  for (i64 work = 0, updates = 0; queue.size;) {
    i64 size = next_batch(K, crew->x, &queue, crew->started || K->n > CACHED_STATES ? LARGEST_BATCH : 1),
        before = K->work;
    if (update_batch(crew, size)) return OUT_OF_MEMORY;
    if (crew->started) K->work += K->helper->work, K->helper->work = 0;
    work += K->work - before, updates += size;
    for (i64 i = 0; i < size; i++) {
      if (!K->moved[i]) continue;
      if (K->batch[i] == watched && K->storage.is_empty(K, crew->x[watched])) return DONE;
      wake_predecessors(K, &queue, K->batch[i], BY_LAST_UPDATE);
    }
    if (K->threads > 1 && !crew->started && !crew->logging && work > SHARED_TOTAL && work > SHARED_UPDATE * updates)
      start_helper(crew);
    if (K->patience && (K->updates += size) >= WINDOW) {
      /* What a window leaves unused is partly carried over, so that one burst of work is forgiven. */
      K->work = larger(K->work - K->updates * K->patience, -4 * WINDOW * K->patience), K->updates = 0;
      if (K->work > WINDOW * K->patience) return TOO_WIDE;
    }
  }
  return DONE;
}

static __attribute__((noinline)) int guarded_run(Crew *crew, const i64 *changed, i64 count, i64 watched) {
  if (setjmp(crew->K->failure)) return OUT_OF_MEMORY;
  return run(crew, changed, count, watched);
}

/* Grows or shrinks x to a fixed point, given the states that changed since it last was one.
 * Stops early when the watched state's set is empty. After a failure the kernel can only be freed. */
int settle(Kernel *K, Set **x, Set **bound, const i64 *changed, i64 count, i64 grow, i64 logging, i64 watched) {
  Crew crew = {.K = K, .x = x, .bound = bound, .grow = grow != 0, .logging = logging != 0};
  K->descending = !grow && count == K->n;
  for (i64 s = 0; s < K->n && K->descending; s++) K->descending = x[s] == K->full && bound[s] == K->empty;
  int status = guarded_run(&crew, changed, count, watched);
  end_helper(&crew);
  return status;
}

/* From now on, lists never give up. */
void kernel_persevere(Kernel *K) { K->patience = 0; }
