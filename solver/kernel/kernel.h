/* The capped predecessor operator on upward-closed sets of credits.
 *
 * A region gives each state a set. Sets are shared between regions and copied on write.
 * worklist.c runs fixed points, crew.c shares their updates with a second thread, and lists.c
 * and tables.c are the two ways to store a set.
 *
 * With `debts` the kernel plays for the opponent, as solver/engine.py describes: an amount that would fall below 0
 * stays at 0, and the empty set holds the amounts that have reached a cap.
 */
#pragma once
#include <pthread.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef int64_t i64;
typedef uint64_t u64;

enum Status { DONE, OUT_OF_MEMORY, TOO_WIDE, TOO_MUCH_EFFORT };
enum Staleness { FRESH, BY_LAST_UPDATE, WHOLLY }; /* how an edge's target changed since its source was updated */
enum Instructions { PORTABLE, AVX2, AVX512 };
enum Mode { SHRINK, DESCEND, GROW, GROW_AND_LOG };

#if defined(__x86_64__)
#include <immintrin.h>
#define USES_AVX2 __attribute__((target("avx2")))
#define USES_AVX512 __attribute__((target("avx512f,avx512bw,avx512vl")))
#endif
#define INLINE static inline __attribute__((always_inline))

typedef struct {
  atomic_int owners;
  int32_t count; /* of the credits in a list */
  size_t bytes;
  u64 data[];
} Set;

typedef struct {
  void *data;
  size_t bytes;
} Buffer;

typedef struct Kernel Kernel;

/* With `grow`, x[s] becomes (x[s] ∪ predecessors) ∩ bound; otherwise (x[s] ∩ predecessors) ∪ bound.
 * Says whether x[s] changed. */
typedef int Update(Kernel *, Set **x, const Set *bound, i64 s, int grow);

typedef struct {
  Update *update;
  void (*equip)(Kernel *); /* gives a copy of the kernel scratch space of its own */
  int (*equal)(Kernel *, const Set *smaller, const Set *larger);
  int (*holds)(Kernel *, const Set *, const i64 *credit);
  void (*include)(Kernel *, Set **, const i64 *credit);           /* adds the credit and all above it */
  void (*record)(Kernel *, i64 s, const Set *, const Set *known); /* logs the minimal credits outside `known` */
} Storage;

enum { BUFFERS = 20, LARGEST_BATCH = 256 };

struct Kernel {
  i64 n, m, k; /* states, edges and dimensions */
  /* Edges are sorted by source: state s has start[s] to start[s + 1]. */
  const i64 *player, *start, *target, *weight, *in_start, *in_edge, *in_source, *cap;
  int debts;
  const i64 *bottomless; /* with debts, 1 for each dimension in which an amount of 0 stays 0 */
  Storage storage;
  void *layout; /* the storage's own data */
  Set *full, *empty;
  int32_t *queue, *batch;
  uint32_t *written, *read, batches; /* the last batch that updated each state, and that read it */
  uint8_t *queued, *moved, *stale;
  int descending; /* the region has no floor, and its predecessors are always within it */
  int threads;
  Kernel *main, *helper;
  Buffer buffers[BUFFERS];
  size_t buffers_used, budget;
  atomic_size_t allocated; /* counted in the main kernel */
  Buffer *log;             /* rows of k + 1 numbers: a state and a credit */
  i64 logged;
  i64 work, updates, patience; /* lists give up when an update takes more work than `patience` on average */
  i64 *effort_left;            /* the caller's; work and updates are taken from it */
  jmp_buf failure;
};

Set *new_set(Kernel *, size_t bytes);
void release(Kernel *, Set *);
Buffer *new_buffer(Kernel *);
void *reserve(Kernel *, Buffer *, size_t bytes); /* keeps the contents; new bytes are zero */
void *new_array(Kernel *, size_t bytes);
i64 *log_credit(Kernel *, i64 s); /* the caller fills in k numbers */

/* One fixed point, and the batch of states that is being updated. None of them is another's successor. */
typedef struct {
  Kernel *K;
  Set **x, **bound;
  int grow, logging, started;
  int skipping; /* some states in the queue may have no stale edge, and so need no update */
  pthread_t thread;
  _Alignas(64) atomic_llong unclaimed; /* positions in the batch below this; -1 tells the helper to end */
  _Alignas(64) atomic_llong unfinished;
  atomic_int status;
} Crew;

int update_batch(Crew *, i64 size);
void start_helper(Crew *);
void end_helper(Crew *);

void use_lists(Kernel *, int instructions);
void use_tables(Kernel *, int instructions);

/* Player 1 needs one edge, and so unites what its edges need. The other intersects. */
INLINE int unites(const Kernel *K, i64 s) { return K->player[s] == 1; }
/* An edge whose target is unchanged can be skipped where the old set already reflects it. */
INLINE int only_stale_edges(const Kernel *K, i64 s, int grow) { return unites(K, s) == grow; }
INLINE i64 smaller(i64 a, i64 b) { return a < b ? a : b; }
INLINE i64 larger(i64 a, i64 b) { return a > b ? a : b; }
INLINE i64 clamped(i64 value, i64 low, i64 high) { return larger(low, smaller(high, value)); }
