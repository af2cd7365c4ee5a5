/* A set as a staircase table: for each credit in all dimensions but one, the least winning credit in that one.
 *
 * The dimension with the largest cap is the cell's value. The next two are columns and rows, and the rest number
 * the planes. Cells never grow along any axis. An edge shifts a table, union is a minimum, intersection a maximum.
 * Each plane of each state notes the rows that its last update changed, and only those that depend on such rows
 * are recomputed. Values are stored raised by `base`, so that adding a cost saturates just past the cap.
 */
#include "kernel.h"

/* MARGIN: bytes that a vector may touch before or after a table */
enum { MARGIN = 128, WIDEST_VECTOR = 64, MOST_DIMENSIONS = 32 };

typedef struct {
  int32_t from, to;
} Span;

typedef struct {
  int32_t value, column, row;
} Shift;

typedef struct {
  i64 dimension[MOST_DIMENSIONS], side[MOST_DIMENSIONS]; /* by axis: value, column, row, then those of the planes */
  i64 axes, columns, rows, planes, cell_bytes, base, degree;
  Shift *shifts;
  Span *changed; /* for each state and plane */
  Set *outside; /* where a table is one row and no edge moves it far: ones in the margins, zeros between */
  void *scratch;
  int32_t *maps; /* of planes, for the edges of one state */
} Geometry;

INLINE i64 axis_weight(const Kernel *K, const Geometry *G, i64 edge, i64 axis) {
  if (axis >= K->k) return 0;
  return larger(-G->side[axis], smaller(G->side[axis] - 1, K->weight[edge * K->k + G->dimension[axis]]));
}

/* For each plane before an edge, the plane after it, or -1 where the energy runs out. */
INLINE void map_planes(const Kernel *K, const Geometry *G, i64 edge, int32_t *map) {
  map[0] = 0;
  for (i64 axis = 3, block = 1; axis < G->axes; block *= G->side[axis++]) {
    i64 w = axis_weight(K, G, edge, axis);
    for (i64 x = G->side[axis] - 1; x >= 0; x--) {
      i64 offset = smaller(x + w, G->side[axis] - 1) * block;
      for (i64 i = 0; i < block; i++) map[x * block + i] = offset < 0 || map[i] < 0 ? -1 : map[i] + offset;
    }
  }
}

/* The rows of one plane that depend on what changed after a state's edges. `maps` is at that plane's entry. */
INLINE Span outdated_rows(const Kernel *K, const Geometry *G, i64 s, const int32_t *maps) {
  Span rows = {G->rows, 0};
  for (i64 edge = K->start[s]; edge < K->start[s + 1]; edge++, maps += G->planes) {
    if (K->stale[edge] == WHOLLY) return (Span){0, G->rows};
    if (K->stale[edge] == FRESH || *maps < 0) continue;
    Span changed = G->changed[K->target[edge] * G->planes + *maps];
    i64 shift = G->shifts[edge].row;
    if (changed.from >= changed.to) continue;
    rows.from = smaller(rows.from, larger(0, changed.from - shift));
    rows.to = larger(rows.to, changed.to == G->rows ? G->rows : smaller(G->rows, changed.to - shift));
  }
  return rows;
}

/* A table that no one else shares, to write to. */
INLINE Set *owned(Kernel *K, Set **slot) {
  if ((*slot)->owners > 1) {
    Set *own = new_set(K, (*slot)->bytes);
    memcpy(own->data, (*slot)->data, own->bytes);
    release(K, *slot);
    *slot = own;
  }
  return *slot;
}

#define BITS 8
#include "table_variants.h"
#define BITS 16
#include "table_variants.h"

static i64 cell(const Geometry *G, const Set *set, i64 at) {
  const char *cells = (const char *)set->data + MARGIN;
  return (G->cell_bytes == 1 ? ((const uint8_t *)cells)[at] : ((const uint16_t *)cells)[at]) - G->base;
}

static int equal(Kernel *K, const Set *a, const Set *b) { return (void)K, !memcmp(a->data, b->data, a->bytes); }

static int is_empty(Kernel *K, const Set *set) {
  const Geometry *G = K->layout;
  return cell(G, set, G->planes * G->rows * G->columns - 1) >= G->side[0];
}

/* A minimal credit is a cell below its neighbour on every axis. */
static void record(Kernel *K, i64 s, const Set *set, const Set *known) {
  const Geometry *G = K->layout;
  i64 position[MOST_DIMENSIONS], row_bytes = G->columns * G->cell_bytes;
  for (i64 row = 0; row < G->planes * G->rows; row++) {
    i64 offset = MARGIN + row * row_bytes, first = row * G->columns;
    if (!memcmp((const char *)set->data + offset, (const char *)known->data + offset, row_bytes)) continue;
    for (i64 axis = 2, rest = row; axis < G->axes; rest /= G->side[axis++]) position[axis] = rest % G->side[axis];
    for (i64 x = 0, left = G->side[0], last = cell(G, set, first + G->columns - 1); left > last; x++) {
      i64 value = cell(G, set, first + x);
      if (value >= left) continue;
      int minimal = (left = value) < cell(G, known, first + x);
      for (i64 axis = 2, step = G->columns; minimal && axis < G->axes; step *= G->side[axis++])
        minimal = !position[axis] || cell(G, set, first + x - step) > value;
      if (!minimal) continue;
      position[0] = value, position[1] = x;
      i64 *credit = log_credit(K, s);
      for (i64 axis = 0; axis < K->k; axis++) credit[G->dimension[axis]] = position[axis];
    }
  }
}

static Set *uniform_table(Kernel *K, const Geometry *G, i64 value) {
  i64 count = G->planes * G->rows * G->columns;
  Set *set = new_set(K, count * G->cell_bytes + 2 * MARGIN);
  char *cells = (char *)memset(set->data, 0, set->bytes) + MARGIN;
  if (G->cell_bytes == 1) memset(cells, G->base + value, count);
  else
    for (i64 at = 0; at < count; at++) ((uint16_t *)cells)[at] = G->base + value;
  return set;
}

static void equip(Kernel *K) {
  Geometry *G = K->layout = memcpy(new_array(K, sizeof(Geometry)), K->layout, sizeof(Geometry));
  char *scratch = new_array(K, G->rows * (G->columns * G->cell_bytes + MARGIN) + MARGIN);
  G->scratch = scratch + -(uintptr_t)scratch % MARGIN;
  G->maps = new_array(K, G->degree * G->planes * sizeof(int32_t) + MARGIN);
}

/* The caller has checked that caps are below 65535, that k is at most MOST_DIMENSIONS, and that a table is small. */
void use_tables(Kernel *K, int instructions) {
  Geometry *G = K->layout = new_array(K, sizeof(Geometry));
  G->axes = larger(3, K->k), G->planes = 1;
  for (i64 d = 0; d < K->k; d++) {
    i64 axis = d;
    for (; axis && K->cap[G->dimension[axis - 1]] < K->cap[d]; axis--) G->dimension[axis] = G->dimension[axis - 1];
    G->dimension[axis] = d;
  }
  for (i64 axis = 0; axis < G->axes; axis++) {
    G->side[axis] = axis < K->k ? K->cap[G->dimension[axis]] + 1 : 1;
    if (axis >= 3) G->planes *= G->side[axis];
  }
  G->columns = G->side[1], G->rows = G->side[2], G->cell_bytes = G->side[0] <= UINT8_MAX ? 1 : 2;
  G->shifts = new_array(K, K->m * sizeof(Shift));
  for (i64 e = 0; e < K->m; e++)
    G->shifts[e] = (Shift){axis_weight(K, G, e, 0), axis_weight(K, G, e, 1), axis_weight(K, G, e, 2)};
  for (i64 s = 0; s < K->n; s++) G->degree = larger(G->degree, K->start[s + 1] - K->start[s]);
  G->changed = new_array(K, K->n * G->planes * sizeof(Span));
  G->base = (G->cell_bytes == 1 ? UINT8_MAX : UINT16_MAX) - G->side[0];
  K->full = uniform_table(K, G, 0), K->empty = uniform_table(K, G, G->side[0]);
  i64 farthest = 0;
  for (i64 e = 0; e < K->m; e++) farthest = larger(farthest, labs(G->shifts[e].column));
  if (K->k <= 2 && farthest * G->cell_bytes <= MARGIN - WIDEST_VECTOR) {
    G->outside = new_array(K, sizeof(Set) + K->full->bytes);
    memset((char *)memset(G->outside->data, 0xff, K->full->bytes) + MARGIN, 0, G->columns * G->cell_bytes);
  }
  equip(K);
  K->storage = (Storage){G->cell_bytes == 1 ? update_8_portable : update_16_portable, equip, equal, is_empty, record};
#if defined(__x86_64__)
  if (instructions == AVX2) K->storage.update = G->cell_bytes == 1 ? update_8_avx2 : update_16_avx2;
  if (instructions == AVX512) K->storage.update = G->cell_bytes == 1 ? update_8_avx512 : update_16_avx512;
#endif
}
