/* The entry points, and the worklist that runs a fixed point. */
#include "kernel.h"

enum { WINDOW = 64 }; /* updates over which the work of lists is averaged */

int best_instructions(void) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) return AVX512;
  if (__builtin_cpu_supports("avx2")) return AVX2;
#endif
  return PORTABLE;
}

void kernel_free(Kernel *K) {
  release(K, K->full), release(K, K->empty);
  for (size_t i = 0; i < K->buffers_used; i++) free(K->buffers[i].data);
  free(K);
}

/* `arrays` stay the caller's, and must outlive the kernel. */
Kernel *kernel_new(i64 n, i64 k, const i64 **arrays, i64 tables, i64 instructions, i64 budget, i64 patience) {
  Kernel *volatile K = calloc(1, sizeof(Kernel));
  if (!K) return NULL;
  K->player = arrays[0], K->start = arrays[1], K->source = arrays[2], K->target = arrays[3];
  K->weight = arrays[4], K->in_start = arrays[5], K->in_edge = arrays[6], K->cap = arrays[7];
  K->n = n, K->m = K->start[n], K->k = k, K->budget = budget, K->patience = patience;
  if (setjmp(K->failure)) return kernel_free(K), NULL;
  K->queue = new_array(K, n * sizeof(int32_t)), K->queued = new_array(K, n), K->stale = new_array(K, K->m);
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

static void wake_predecessors(Kernel *K, Queue *queue, i64 s, int wholly) {
  for (i64 i = K->in_start[s]; i < K->in_start[s + 1]; i++) {
    i64 edge = K->in_edge[i], u = K->source[edge];
    if (K->storage.notify) K->storage.notify(K, edge, wholly);
    K->stale[edge] = 1;
    if (!K->queued[u]) {
      i64 back = queue->front + queue->size++;
      K->queue[back < K->n ? back : back - K->n] = u;
      K->queued[u] = 1;
    }
  }
}

static void run(Kernel *K, Set **x, Set **bound, const i64 *changed, i64 count, int grow, int logging, i64 watched) {
  Queue queue = {0, 0};
  memset(K->queued, 0, K->n);
  if (count == K->n)
    for (i64 s = 0; s < K->n; s++) K->queue[queue.size++] = s, K->queued[s] = 1;
  for (i64 i = 0; i < count; i++) wake_predecessors(K, &queue, changed[i], 1);
  while (queue.size) {
    i64 s = K->queue[queue.front];
    queue.front = queue.front + 1 < K->n ? queue.front + 1 : 0, queue.size--;
    K->queued[s] = 0;
    Set *before = x[s];
    if (before == bound[s]) continue;
    before->owners += logging; /* so that the update leaves it intact */
    int moved = K->storage.update(K, x, bound[s], s, grow);
    memset(K->stale + K->start[s], 0, K->start[s + 1] - K->start[s]);
    if (logging && moved) K->storage.record(K, s, x[s], before);
    if (logging) release(K, before);
    if (moved && s == watched && K->storage.is_empty(K, x[s])) return;
    if (moved) wake_predecessors(K, &queue, s, 0);
    if (K->patience && ++K->updates % WINDOW == 0) {
      /* What a window leaves unused is partly carried over, so that one burst of work is forgiven. */
      K->work = larger(K->work - WINDOW * K->patience, -4 * WINDOW * K->patience);
      if (K->work > WINDOW * K->patience) longjmp(K->failure, TOO_WIDE);
    }
  }
}

/* Grows or shrinks x to a fixed point, given the states that changed since it last was one.
 * Stops early when the watched state's set is empty. After a failure the kernel can only be freed. */
int settle(Kernel *K, Set **x, Set **bound, const i64 *changed, i64 count, i64 grow, i64 logging, i64 watched) {
  switch (setjmp(K->failure)) {
  case OUT_OF_MEMORY: return OUT_OF_MEMORY;
  case TOO_WIDE: return TOO_WIDE;
  }
  run(K, x, bound, changed, count, grow != 0, logging != 0, watched);
  return DONE;
}

/* From now on, lists never give up. */
void kernel_persevere(Kernel *K) { K->patience = 0; }
