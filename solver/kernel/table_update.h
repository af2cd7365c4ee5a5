/* The update of one state's table, on vectors of BYTES bytes. A cell of all ones means that no credit wins. */
#define LANES ((i64)(BYTES / sizeof(Cell)))
#define Vector NAME(Vector)
#define CELLS(set) ((Cell *)((char *)(set)->data + MARGIN))
#define ALL(value) ((Vector){0} + (Cell)(value))
#define NONE ((Cell)-1)

typedef Cell Vector __attribute__((vector_size(BYTES), aligned(1), may_alias));

#if BYTES == 64
#define BINARY(op, a, b) ((Vector)JOIN(_mm512_##op, _epu, BITS)((__m512i)(a), (__m512i)(b)))
#define ANY(v) _mm512_test_epi64_mask((__m512i)(v), (__m512i)(v))
#elif BYTES == 32
#define BINARY(op, a, b) ((Vector)JOIN(_mm256_##op, _epu, BITS)((__m256i)(a), (__m256i)(b)))
#define ANY(v) (!_mm256_testz_si256((__m256i)(v), (__m256i)(v)))
#else
#define BINARY(op, a, b) NAME(op)(a, b)
#define ANY(v) memcmp(&(v), &(Vector){0}, BYTES)
INLINE Vector NAME(min)(Vector a, Vector b) { return b ^ ((a ^ b) & (Vector)(a < b)); }
INLINE Vector NAME(max)(Vector a, Vector b) { return a ^ ((a ^ b) & (Vector)(a < b)); }
INLINE Vector NAME(subs)(Vector a, Vector b) { return (a - b) & (Vector)(a > b); }
INLINE Vector NAME(adds)(Vector a, Vector b) { return (a + b) | (Vector)(a + b < a); }
#endif

/* All ones in the first `count` lanes. */
TARGET INLINE Vector NAME(first_lanes)(i64 count) {
  static const Cell edge[2 * LANES] = {[0 ... LANES - 1] = NONE};
  return *(const Vector *)(edge + LANES - larger(0, smaller(LANES, count)));
}

/* What one vector of cells needs before an edge. A value may come out below `base`; the caller raises it. */
TARGET INLINE Vector NAME(before)(const Cell *row, i64 from, i64 columns, Vector amount, int gains, int overhangs) {
  Vector after = *(const Vector *)(row + larger(-LANES, smaller(columns, from)));
  if (overhangs) { /* past the cap, energy is thrown away: the last column repeats */
    const Vector inside = NAME(first_lanes)(columns - from);
    after = (after & inside) | (ALL(row[columns - 1]) & ~inside);
  }
  if (gains) return BINARY(subs, after, amount) | (Vector)(after == NONE);
  return BINARY(adds, after, amount);
}

TARGET INLINE void NAME(merge_strip)(const Geometry *G, const Cell *plane, Shift shift, Span span, i64 x, i64 stride,
                                     int unite, int gains, int overhangs) {
  const i64 columns = G->columns, from = x + shift.column;
  const Vector amount = ALL(labs(shift.value)), broke = NAME(first_lanes)(-from);
  const Cell *row = plane + smaller(span.from + shift.row, G->rows - 1) * columns,
             *last = plane + (G->rows - 1) * columns;
  Cell *into = (Cell *)G->scratch + span.from * stride + x;
  for (i64 r = span.from; r < span.to; r++, into += stride, row += row < last ? columns : 0) {
    Vector need = NAME(before)(row, from, columns, amount, gains, overhangs) | broke;
    *(Vector *)into = unite ? BINARY(min, *(Vector *)into, need) : BINARY(max, *(Vector *)into, need);
  }
}

/* Merges what one edge needs into rows `span` of the scratch plane, whose rows are `stride` cells apart. */
TARGET INLINE void NAME(merge)(const Geometry *G, const Cell *plane, Shift shift, Span span, i64 stride, int unite) {
  i64 first = !plane ? span.to : smaller(span.to, larger(span.from, -shift.row));
  if (!unite && first > span.from)
    memset((Cell *)G->scratch + span.from * stride, 0xff, (first - span.from) * stride * sizeof(Cell));
  if ((span.from = first) == span.to) return;
  for (i64 x = 0; x < G->columns; x += LANES) {
#define STRIP(gains, overhangs) NAME(merge_strip)(G, plane, shift, span, x, stride, unite, gains, overhangs)
    int overhangs = shift.column > 0 && x + shift.column + LANES > G->columns;
    if (shift.value > 0) overhangs ? STRIP(1, 1) : STRIP(1, 0);
    else overhangs ? STRIP(0, 1) : STRIP(0, 0);
#undef STRIP
  }
}

/* Combines the scratch rows with the old plane and the bound, and returns the rows that differ from the old. */
TARGET INLINE Span NAME(combine)(const Geometry *G, const Cell *old, const Cell *bound, Span span, i64 stride,
                                 int grow) {
  const i64 columns = G->columns;
  Cell *const scratch = G->scratch;
  const Vector base = ALL(G->base);
  Span changed = {span.to, span.from};
  for (i64 x = 0; x < columns; x += LANES) {
    const Vector inside = NAME(first_lanes)(columns - x);
    for (i64 r = span.from; r < span.to; r++) {
      Vector *into = (Vector *)(scratch + r * stride + x), before = *(const Vector *)(old + r * columns + x);
      Vector now = grow ? BINARY(min, BINARY(max, *into, base), before) : BINARY(max, *into, before);
      if (bound) {
        Vector limit = *(const Vector *)(bound + r * columns + x);
        now = grow ? BINARY(max, now, limit) : BINARY(min, now, limit);
      }
      Vector difference = (now ^ before) & inside;
      *into = before ^ difference; /* lanes past the row keep the next row's old cells */
      int differs = ANY(difference) != 0;
      changed.from = smaller(changed.from, differs ? r : span.to), changed.to = larger(changed.to, differs ? r + 1 : 0);
    }
  }
  return changed;
}

/* With two dimensions a table is one short row, and branches would cost more than the work that they save. */
TARGET INLINE int NAME(update_row)(Kernel *K, Set **x, const Set *bound, i64 s, int grow, int unite) {
  const Geometry *G = K->layout;
  const i64 columns = G->columns;
  Cell *const scratch = G->scratch;
  for (i64 c = 0; c < columns; c += LANES) *(Vector *)(scratch + c) = ALL(unite ? NONE : 0);
  for (i64 edge = K->start[s], end = K->start[s + 1]; edge < end; edge++) {
    const Shift shift = G->shifts[edge];
    const Cell *row = CELLS(x[K->target[edge]]), *moved = row + shift.column, *mask = CELLS(G->outside) + shift.column;
    const Vector gain = ALL(larger(0, shift.value)), cost = ALL(larger(0, -shift.value));
    const Vector beyond = ALL(row[columns - 1] | -(shift.column < 0));
    for (i64 c = 0; c < columns; c += LANES) {
      const Vector outside = *(const Vector *)(mask + c),
                   after = (*(const Vector *)(moved + c) & ~outside) | (beyond & outside);
      Vector need = BINARY(adds, BINARY(subs, after, gain), cost) | (Vector)(after == NONE);
      Vector *into = (Vector *)(scratch + c);
      *into = unite ? BINARY(min, *into, need) : BINARY(max, *into, need);
    }
  }
  Vector differences = {0};
  for (i64 c = 0; c < columns; c += LANES) {
    Vector *into = (Vector *)(scratch + c), before = *(const Vector *)(CELLS(x[s]) + c),
           limit = *(const Vector *)(CELLS(bound) + c);
    Vector now = grow ? BINARY(max, BINARY(min, *into, before), limit) : BINARY(min, BINARY(max, *into, before), limit);
    Vector difference = (now ^ before) & ~*(const Vector *)(CELLS(G->outside) + c);
    *into = before ^ difference, differences |= difference;
  }
  K->work += columns / 32;
  if (!ANY(differences)) return 0;
  Cell *cells = CELLS(owned(K, &x[s]));
  for (i64 c = 0; c < columns; c += LANES) *(Vector *)(cells + c) = *(Vector *)(scratch + c);
  return 1;
}

TARGET static int NAME(update)(Kernel *K, Set **x, const Set *bound, i64 s, int grow) {
  Geometry *G = K->layout;
  if (G->outside)
    return K->player[s] == 1 ? NAME(update_row)(K, x, bound, s, grow, 1) : NAME(update_row)(K, x, bound, s, grow, 0);
  const i64 columns = G->columns, planes = G->planes, area = G->rows * columns;
  const i64 stride = (columns + LANES - 1) / LANES * LANES, first = K->start[s], degree = K->start[s + 1] - first;
  const int unite = K->player[s] == 1, only_stale = only_stale_edges(K, s, grow);
  const int bounded = bound != (grow ? K->full : K->empty);
  int32_t *maps = G->maps;
  int moved = 0;
  for (i64 i = 0; i < degree; i++) map_planes(K, G, first + i, maps + i * planes);
  for (i64 p = 0; p < planes; p++) {
    Span span = outdated_rows(K, G, s, maps + p), *changed = G->changed + s * planes + p;
    *changed = (Span){0, 0};
    /* A row that is lost in the larger of the two sets stays lost. */
    const Cell *last_column = CELLS(grow ? bound : x[s]) + p * area + columns - 1;
    while (span.from < span.to && last_column[span.from * columns] == NONE) span.from++;
    if (span.from >= span.to) continue;
    K->work += (span.to - span.from) * stride / 32 * degree / 4;
    for (i64 i = span.from * stride; i < span.to * stride; i += LANES)
      *(Vector *)((Cell *)G->scratch + i) = ALL(unite ? NONE : 0);
    for (i64 i = 0; i < degree; i++) {
      if (only_stale && !K->stale[first + i]) continue;
      i64 from = maps[i * planes + p];
      const Cell *plane = from < 0 ? NULL : CELLS(x[K->target[first + i]]) + from * area;
      if (unite) NAME(merge)(G, plane, G->shifts[first + i], span, stride, 1);
      else NAME(merge)(G, plane, G->shifts[first + i], span, stride, 0);
    }
    const Cell *old = CELLS(x[s]) + p * area, *limit = bounded ? CELLS(bound) + p * area : NULL;
    span = grow || bounded ? NAME(combine)(G, old, limit, span, stride, grow)
                           : NAME(combine)(G, old, NULL, span, stride, 0);
    if (span.from >= span.to) continue;
    Cell *cells = CELLS(owned(K, &x[s])) + p * area, *scratch = G->scratch;
    for (i64 r = span.from; r < span.to; r++)
      for (i64 c = 0; c < columns; c += LANES)
        *(Vector *)(cells + r * columns + c) = *(Vector *)(scratch + r * stride + c);
    *changed = span, moved = 1;
  }
  return moved;
}

#undef LANES
#undef Vector
#undef CELLS
#undef ALL
#undef NONE
#undef BINARY
#undef ANY
#undef NAME
#undef TARGET
#undef BYTES
