/* The entry points that make a kernel, and that fill, compare and list its regions. */
#include "kernel.h"

int best_instructions(void) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx512bw") && __builtin_cpu_supports("avx512vl")) return AVX512;
  if (__builtin_cpu_supports("avx2")) return AVX2;
#endif
  return PORTABLE;
}

void kernel_free(Kernel *K) {
  if (K->helper) kernel_free(K->helper);
  if (K->main == K) {
    release(K, K->full);
    release(K, K->empty);
  }
  for (size_t i = 0; i < K->buffers_used; i++) free(K->buffers[i].data);
  free(K);
}

static void allocate_worklist(Kernel *K) {
  K->queue = new_array(K, (K->n + 1) * sizeof(int32_t));
  K->queued = new_array(K, K->n);
  K->stale = new_array(K, K->m);
  K->batch = new_array(K, LARGEST_BATCH * sizeof(int32_t));
  K->moved = new_array(K, LARGEST_BATCH);
  K->written = new_array(K, K->n * sizeof(uint32_t));
  K->read = new_array(K, K->n * sizeof(uint32_t));
  K->log = new_buffer(K);
}

/* A debt at its cap has run out, so every set holds it. The first `count` dimensions are such debts. */
static void include_run_outs(Kernel *K, i64 count) {
  i64 *debt = new_array(K, K->k * sizeof(i64));
  for (i64 d = 0; d < count; d++) {
    debt[d] = K->cap[d];
    K->storage.include(K, &K->empty, debt);
    debt[d] = 0;
  }
}

/* `arrays` stay the caller's, and must outlive the kernel. */
Kernel *kernel_new(i64 n, i64 k, const i64 **arrays, i64 debts, i64 banked, i64 tables, i64 instructions, i64 budget,
                   i64 patience, i64 threads) {
  Kernel *volatile K = malloc(sizeof(Kernel));
  if (!K) return NULL;
  *K = (Kernel){
      .n = n,
      .m = arrays[1][n],
      .k = k,
      .player = arrays[0],
      .start = arrays[1],
      .in_source = arrays[2],
      .target = arrays[3],
      .weight = arrays[4],
      .in_start = arrays[5],
      .in_edge = arrays[6],
      .cap = arrays[7],
      .bottomless = arrays[8],
      .effort_left = (i64 *)arrays[9],
      .debts = debts,
      .budget = budget,
      .patience = patience,
      .threads = threads,
      .main = K,
  };
  if (setjmp(K->failure)) {
    kernel_free(K);
    return NULL;
  }
  allocate_worklist(K);
  instructions = smaller(instructions, best_instructions());
  if (tables) {
    use_tables(K, instructions);
  } else {
    use_lists(K, instructions);
  }
  if (debts) include_run_outs(K, k - banked);
  return K;
}

/* From now on, lists never give up. */
void kernel_persevere(Kernel *K) { K->patience = 0; }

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

/* Here and below, a row is a state and a credit within the caps. */
void region_holds(Kernel *K, Set **x, const i64 *rows, i64 count, uint8_t *holds) {
  for (i64 i = 0; i < count; i++) {
    const i64 *row = rows + i * (K->k + 1);
    holds[i] = K->storage.holds(K, x[row[0]], row + 1);
  }
}

int region_include(Kernel *K, Set **x, const i64 *rows, i64 count) {
  if (setjmp(K->failure)) return OUT_OF_MEMORY;
  for (i64 i = 0; i < count; i++) {
    const i64 *row = rows + i * (K->k + 1);
    if (!K->storage.holds(K, x[row[0]], row + 1)) K->storage.include(K, &x[row[0]], row + 1);
  }
  return DONE;
}

int region_record(Kernel *K, Set **x, Set **known, const i64 *states, i64 count) {
  if (setjmp(K->failure)) return OUT_OF_MEMORY;
  for (i64 i = 0; i < count; i++) K->storage.record(K, states[i], x[states[i]], known[states[i]]);
  return DONE;
}

i64 log_size(Kernel *K) { return K->logged; }
i64 *log_rows(Kernel *K) { return K->log->data; }
void log_truncate(Kernel *K, i64 size) { K->logged = size; }
