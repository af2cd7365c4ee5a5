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
  List result, other, moved, local;
} Packing;

enum { PADDING = 8 }; /* words that a vector may read past the end of a list */
#define IMPASSABLE (~(u64)0)

INLINE int below(const u64 *a, const u64 *b, u64 guards, i64 words) {
  u64 kept = guards;
  for (i64 w = 0; w < words; w++) kept &= (b[w] | guards) - a[w];
  return kept == guards;
}

/* Field by field, a − b or 0. */
INLINE u64 excess(u64 a, u64 b, const Packing *P) {
  u64 difference = (a | P->guards) - b, kept = difference & P->guards;
  return difference & (kept - (kept >> (P->width - 1)));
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

static int holds(const Packing *P, const Set *set, const u64 *credit) {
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
    if (!holds(P, smaller, larger->data + i * P->words)) return 0;
  return 1;
}

static int is_empty(Kernel *K, const Set *set) { return (void)K, set->count == 0; }

static void record(Kernel *K, i64 s, const Set *set, const Set *known) {
  const Packing *P = K->layout;
  for (i64 i = 0; i < set->count; i++) {
    const u64 *credit = set->data + i * P->words;
    if (holds(P, known, credit)) continue;
    i64 *row = log_credit(K, s);
    for (i64 d = 0; d < K->k; d++)
      row[d] = credit[d / P->per_word] >> (d % P->per_word * P->width) & (((u64)1 << P->width) - 1);
  }
}

static void pack_edges(Kernel *K, Packing *P) {
  P->edges = new_array(K, K->m * P->words * 3 * sizeof(u64));
  for (i64 e = 0; e < K->m; e++) {
    u64 *most = P->edges + e * P->words * 3, *cost = most + P->words, *gain = cost + P->words;
    for (i64 d = 0, word = 0, field = 0; d < K->k; d++) {
      i64 w = K->weight[e * K->k + d], shift = field * P->width;
      if (-w > K->cap[d]) {
        most[0] = IMPASSABLE;
        break;
      }
      most[word] |= (u64)(K->cap[d] + smaller(w, 0)) << shift;
      cost[word] |= (u64)larger(-w, 0) << shift;
      gain[word] |= (u64)smaller(larger(w, 0), K->cap[d]) << shift;
      if (++field == P->per_word) field = 0, word++;
    }
  }
}

static void equip(Kernel *K) {
  Packing *P = K->layout = memcpy(new_array(K, sizeof(Packing)), K->layout, sizeof(Packing));
  List *lists[] = {&P->result, &P->other, &P->moved, &P->local};
  for (int i = 0; i < 4; i++) *lists[i] = (List){.buffer = new_buffer(K)}, make_room(K, lists[i], 16, P->words);
}

void use_lists(Kernel *K, int instructions) {
  Packing *P = K->layout = new_array(K, sizeof(Packing));
  i64 widest = 1;
  for (i64 d = 0; d < K->k; d++) widest = larger(widest, K->cap[d]);
  P->width = 65 - __builtin_clzll(widest);
  P->per_word = 64 / P->width;
  P->words = larger(1, (K->k + P->per_word - 1) / P->per_word);
  for (i64 field = 1; field <= P->per_word; field++) P->guards |= (u64)1 << (field * P->width - 1);
  pack_edges(K, P);
  equip(K);
  K->empty = new_set(K, 0), K->full = new_set(K, P->words * sizeof(u64));
  K->full->count = 1, memset(K->full->data, 0, K->full->bytes);
  K->storage = (Storage){update_portable, equip, equal, is_empty, record};
#if defined(__x86_64__)
  if (instructions != PORTABLE) K->storage.update = instructions == AVX512 ? update_avx512 : update_avx2;
#endif
}
