/* A set as the list of its minimal credits, in no order.
 *
 * A credit is packed into words, one field a dimension. The top bit of each field is a guard, 0 at rest.
 * Setting the guards and subtracting compares all fields at once: a guard survives where no borrow was needed.
 */
#include "kernel.h"

typedef struct {
  Buffer *buffer;
  u64 *at;
  i64 count, room; /* in credits */
} List;

typedef struct {
  i64 words, width, per_word;
  u64 guards;
  u64 *edges; /* for each edge and word: the most that it can afford after it, its cost, its gain */
  u64 *least; /* with debts, for each word: the least that leads to a debt above 0 */
  u64 *packed; /* room for one credit */
  List result, other, moved, local;
} Packing;

enum { PADDING = 8 }; /* words that a vector may read past the end of a list */
#define IMPASSABLE (~(u64)0)

INLINE int below(const u64 *a, const u64 *b, u64 guards, i64 words) {
  u64 kept = guards;
  for (i64 w = 0; w < words; w++) kept &= (b[w] | guards) - a[w];
  return kept == guards;
}

/* All ones in the fields whose guard is set. */
INLINE u64 guarded_fields(u64 word, const Packing *P) {
  u64 kept = word & P->guards;
  return kept - (kept >> (P->width - 1));
}

/* Field by field, a − b or 0. */
INLINE u64 excess(u64 a, u64 b, const Packing *P) {
  u64 difference = (a | P->guards) - b;
  return difference & guarded_fields(difference, P);
}

/* All ones in the fields that are above 0. */
INLINE u64 positive_fields(u64 word, const Packing *P) {
  u64 ones = P->guards >> (P->width - 1);
  return guarded_fields((word | P->guards) - ones, P);
}

typedef struct {
  const u64 *most, *cost, *gain;
} Edge;

INLINE Edge packed_edge(const Packing *P, i64 edge, i64 words) {
  const u64 *at = P->edges + edge * words * 3;
  return (Edge){at, at + words, at + 2 * words};
}

INLINE void make_room(Kernel *K, List *list, i64 count, i64 words) {
  if (count <= list->room) return;
  list->at = reserve(K, list->buffer, (count * words + PADDING) * sizeof(u64));
  list->room = (list->buffer->bytes / sizeof(u64) - PADDING) / words;
}

/* Lists with different checksums differ, in whatever order they are. */
INLINE u64 checksum(const u64 *words, i64 count) {
  u64 sum = 0;
  for (i64 i = 0; i < count; i++) sum += words[i];
  return sum;
}

INLINE int all_stale(const Kernel *K, i64 s) {
  int all = 1;
  for (i64 edge = K->start[s]; edge < K->start[s + 1]; edge++) all &= K->stale[edge] != FRESH;
  return all;
}

/* Writes the list to the slot, in place if the set there is large enough and not shared. */
INLINE void store(Kernel *K, Set **slot, const List *list, i64 words) {
  size_t bytes = list->count * words * sizeof(u64);
  if (!bytes) {
    K->empty->owners++;
    release(K, *slot);
    *slot = K->empty;
    return;
  }
  if ((*slot)->owners > 1 || (*slot)->bytes < bytes) {
    Set *set = new_set(K, bytes + bytes / 4 + 16);
    release(K, *slot);
    *slot = set;
  }
  (*slot)->count = list->count;
  memcpy((*slot)->data, list->at, bytes);
}

static int holds_packed(const Packing *P, const Set *set, const u64 *credit) {
  for (i64 i = 0; i < set->count; i++)
    if (below(set->data + i * P->words, credit, P->guards, P->words)) return 1;
  return 0;
}

#define NAME(name) name##_portable
#define TARGET
#include "list_update.h"
#if defined(__x86_64__)
#define NAME(name) name##_avx2
#define TARGET USES_AVX2
#define LANES 4
#include "list_update.h"
#define NAME(name) name##_avx512
#define TARGET USES_AVX512
#define LANES 8
#include "list_update.h"
#endif

static int equal(Kernel *K, const Set *smaller, const Set *larger) {
  const Packing *P = K->layout;
  if (smaller->count != larger->count) return 0;
  for (i64 i = 0; i < larger->count; i++)
    if (!holds_packed(P, smaller, larger->data + i * P->words)) return 0;
  return 1;
}

static const u64 *pack(const Kernel *K, const i64 *credit, u64 *into) {
  const Packing *P = K->layout;
  memset(into, 0, P->words * sizeof(u64));
  for (i64 d = 0; d < K->k; d++) into[d / P->per_word] |= (u64)credit[d] << (d % P->per_word * P->width);
  return into;
}

static int holds(Kernel *K, const Set *set, const i64 *credit) {
  const Packing *P = K->layout;
  return holds_packed(P, set, pack(K, credit, P->packed));
}

static void include(Kernel *K, Set **slot, const i64 *credit) {
  const Packing *P = K->layout;
  const Set *old = *slot;
  size_t bytes = P->words * sizeof(u64);
  Set *set = new_set(K, (old->count + 1) * bytes);
  pack(K, credit, set->data);
  set->count = 1;
  for (i64 i = 0; i < old->count; i++) {
    const u64 *other = old->data + i * P->words;
    if (!below(set->data, other, P->guards, P->words)) memcpy(set->data + set->count++ * P->words, other, bytes);
  }
  release(K, *slot);
  *slot = set;
}

static void record(Kernel *K, i64 s, const Set *set, const Set *known) {
  const Packing *P = K->layout;
  for (i64 i = 0; i < set->count; i++) {
    const u64 *credit = set->data + i * P->words;
    if (holds_packed(P, known, credit)) continue;
    i64 *row = log_credit(K, s);
    for (i64 d = 0; d < K->k; d++)
      row[d] = credit[d / P->per_word] >> (d % P->per_word * P->width) & (((u64)1 << P->width) - 1);
  }
}

static void pack_edge(const Kernel *K, const Packing *P, i64 edge) {
  u64 *most = P->edges + edge * P->words * 3;
  u64 *cost = most + P->words;
  u64 *gain = cost + P->words;
  i64 word = 0;
  i64 field = 0;
  for (i64 d = 0; d < K->k; d++) {
    i64 weight = K->weight[edge * K->k + d];
    i64 cap = K->cap[d];
    if (-weight > cap && !K->debts) {
      most[0] = IMPASSABLE;
      return;
    }
    i64 shift = field * P->width;
    i64 paid = clamped(-weight, 0, cap);
    most[word] |= (u64)(cap - paid) << shift;
    cost[word] |= (u64)paid << shift;
    gain[word] |= (u64)clamped(weight, 0, cap - K->bottomless[d]) << shift;
    if (++field == P->per_word) {
      field = 0;
      word++;
    }
  }
}

/* Packs the edges anew for the caps that the caller has written. The fields keep their width. */
void lists_recap(Kernel *K) {
  const Packing *P = K->layout;
  memset(P->edges, 0, K->m * P->words * 3 * sizeof(u64));
  for (i64 edge = 0; edge < K->m; edge++) pack_edge(K, P, edge);
}

/* Drops the credits that exceed a cap, and marks the states that had one. */
int lists_cut(Kernel *K, Set **x, uint8_t *shrunk) {
  if (setjmp(K->failure)) return OUT_OF_MEMORY;
  Packing *P = K->layout;
  const u64 *caps = pack(K, K->cap, P->packed);
  for (i64 s = 0; s < K->n; s++) {
    P->result.count = 0;
    for (const u64 *v = x[s]->data; v < x[s]->data + x[s]->count * P->words; v += P->words)
      if (below(v, caps, P->guards, P->words)) append_portable(K, &P->result, v, P->words);
    shrunk[s] = P->result.count < x[s]->count;
    if (shrunk[s]) store(K, &x[s], &P->result, P->words);
  }
  return DONE;
}

static void equip(Kernel *K) {
  Packing *P = new_array(K, sizeof(Packing));
  *P = *(Packing *)K->layout;
  K->layout = P;
  List *lists[] = {&P->result, &P->other, &P->moved, &P->local};
  for (int i = 0; i < 4; i++) {
    *lists[i] = (List){.buffer = new_buffer(K)};
    make_room(K, lists[i], 16, P->words);
  }
}

static Update *best_update(int instructions) {
#if defined(__x86_64__)
  if (instructions == AVX512) return update_avx512;
  if (instructions == AVX2) return update_avx2;
#endif
  return update_portable;
}

void use_lists(Kernel *K, int instructions) {
  Packing *P = new_array(K, sizeof(Packing));
  K->layout = P;
  i64 widest = 1;
  for (i64 d = 0; d < K->k; d++) widest = larger(widest, K->cap[d]);
  P->width = 65 - __builtin_clzll(widest);
  P->per_word = 64 / P->width;
  P->words = larger(1, (K->k + P->per_word - 1) / P->per_word);
  for (i64 field = 1; field <= P->per_word; field++) P->guards |= (u64)1 << (field * P->width - 1);
  P->edges = new_array(K, K->m * P->words * 3 * sizeof(u64));
  for (i64 edge = 0; edge < K->m; edge++) pack_edge(K, P, edge);
  P->packed = new_array(K, P->words * sizeof(u64));
  P->least = new_array(K, P->words * sizeof(u64));
  pack(K, K->bottomless, P->least);
  equip(K);
  K->empty = new_set(K, 0);
  K->full = new_set(K, P->words * sizeof(u64));
  K->full->count = 1;
  memset(K->full->data, 0, K->full->bytes);
  K->storage = (Storage){best_update(instructions), equip, equal, holds, include, record};
}
