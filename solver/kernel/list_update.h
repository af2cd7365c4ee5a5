/* The update of one state's list. lists.c includes this once for each instruction set.
 * Every function takes `words`, so that the common case of one word compiles to its own fast code. */

/* Of the credits from `at` on, a bit for each of the next `count` (at most LANES) that is below v, or else above it. */
#if LANES == 8
TARGET INLINE unsigned NAME(compare)(const u64 *at, i64 count, u64 v, u64 guards, int wants_below) {
  __mmask8 lanes = count >= 8 ? 0xff : (1u << count) - 1;
  __m512i g = _mm512_set1_epi64(guards), list = _mm512_maskz_loadu_epi64(lanes, at);
  __m512i difference = wants_below ? _mm512_sub_epi64(_mm512_set1_epi64(v | guards), list)
                                   : _mm512_sub_epi64(list, _mm512_set1_epi64(v - guards));
  return _mm512_mask_testn_epi64_mask(lanes, _mm512_xor_si512(difference, g), g);
}
#elif LANES == 4
TARGET INLINE unsigned NAME(compare)(const u64 *at, i64 count, u64 v, u64 guards, int wants_below) {
  __m256i lanes = _mm256_cmpgt_epi64(_mm256_set1_epi64x(count), _mm256_setr_epi64x(0, 1, 2, 3));
  __m256i g = _mm256_set1_epi64x(guards), list = _mm256_maskload_epi64((const long long *)at, lanes);
  __m256i difference = wants_below ? _mm256_sub_epi64(_mm256_set1_epi64x(v | guards), list)
                                   : _mm256_sub_epi64(list, _mm256_set1_epi64x(v - guards));
  return _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpeq_epi64(difference & g, g) & lanes));
}
#endif

/* Where to look first for a credit below v, or else above it: `count` if there is none. */
TARGET INLINE i64 NAME(find)(Kernel *K, const u64 *at, i64 count, const u64 *v, int wants_below, i64 words) {
  u64 guards = ((Packing *)K->layout)->guards;
  i64 i = 0;
#ifdef LANES
  if (words == 1) {
#define COMPARE(offset, lanes) NAME(compare)(at + i + (offset), lanes, *v, guards, wants_below)
    for (; i + 2 * LANES <= count; i += 2 * LANES)
      if (COMPARE(0, LANES) | COMPARE(LANES, LANES)) return K->work += 4 + i / 8, i;
    K->work += 4 + i / 8;
    for (; i < count; i += LANES)
      if (COMPARE(0, count - i)) return i;
#undef COMPARE
    return count;
  }
#endif
  while (i < count &&
         !(wants_below ? below(at + i * words, v, guards, words) : below(v, at + i * words, guards, words)))
    i++;
  K->work += 4 + i * words;
  return i;
}

TARGET INLINE int NAME(covered)(Kernel *K, const u64 *at, i64 count, const u64 *v, i64 words) {
  return NAME(find)(K, at, count, v, 1, words) < count;
}

TARGET INLINE void NAME(append)(Kernel *K, List *list, const u64 *v, i64 words) {
  make_room(K, list, list->count + 1, words);
  memcpy(list->at + list->count++ * words, v, words * sizeof(u64));
}

/* Adds v to an antichain unless it is covered. The first `safe` credits are known not to be above v. */
TARGET INLINE int NAME(add)(Kernel *K, List *list, const u64 *v, i64 safe, i64 words) {
  if (NAME(covered)(K, list->at, list->count, v, words)) return 0;
  u64 guards = ((Packing *)K->layout)->guards, *at = list->at;
  i64 kept = safe + NAME(find)(K, at + safe * words, list->count - safe, v, 0, words);
  for (i64 i = kept, count = list->count; i < count; i++) {
    int stays = !below(v, at + i * words, guards, words);
    memmove(at + kept * words, at + i * words, words * sizeof(u64));
    kept += stays;
  }
  list->count = kept;
  NAME(append)(K, list, v, words);
  return 1;
}

/* Sets P->moved to the credits needed before an edge. They may cover each other. */
TARGET INLINE void NAME(move)(Kernel *K, Packing *P, const Set *after, i64 edge, i64 words) {
  const u64 *most = P->edges + edge * words * 3, *cost = most + words, *gain = cost + words;
  P->moved.count = 0;
  if (most[0] == IMPASSABLE) return;
  make_room(K, &P->moved, after->count, words);
  const Packing fields = *P;
  i64 count = 0;
  for (const u64 *v = after->data; v < after->data + after->count * words; v += words) {
    for (i64 w = 0; w < words; w++) fields.moved.at[count * words + w] = excess(v[w] + cost[w], gain[w], &fields);
    count += below(v, most, fields.guards, words);
  }
  P->moved.count = count;
}

/* Sets P->result to the credits needed before an edge. Those that no dimension stops at 0 stay incomparable. */
TARGET INLINE void NAME(begin)(Kernel *K, Packing *P, const Set *after, i64 edge, i64 words) {
  const u64 *most = P->edges + edge * words * 3, *cost = most + words, *gain = cost + words;
  P->result.count = P->moved.count = 0;
  if (most[0] == IMPASSABLE) return;
  for (const u64 *v = after->data; v < after->data + after->count * words; v += words) {
    u64 before[words];
    for (i64 w = 0; w < words; w++) before[w] = excess(v[w] + cost[w], gain[w], P);
    if (below(v, most, P->guards, words))
      NAME(append)(K, below(gain, v, P->guards, words) ? &P->result : &P->moved, before, words);
  }
  K->work += after->count;
  for (i64 i = 0; i < P->moved.count; i++) NAME(add)(K, &P->result, P->moved.at + i * words, 0, words);
}

/* Intersects P->result with the set above the given credits, and says whether that changed it.
 * A credit already in that set stays minimal. Any other is raised by each given credit in turn. */
TARGET INLINE int NAME(intersect)(Kernel *K, Packing *P, const u64 *given, i64 count, i64 words) {
  List *result = &P->result, *raised = &P->other, *local = &P->local;
  i64 kept = 0;
  raised->count = 0;
  for (i64 i = 0; i < result->count; i++) {
    const u64 *u = result->at + i * words;
    if (NAME(covered)(K, given, count, u, words)) memmove(result->at + kept++ * words, u, words * sizeof(u64));
    else NAME(append)(K, raised, u, words);
  }
  result->count = kept;
  for (const u64 *u = raised->at; u < raised->at + raised->count * words; u += words) {
    local->count = 0;
    for (const u64 *v = given; v < given + count * words; v += words) {
      u64 both[words];
      for (i64 w = 0; w < words; w++) both[w] = u[w] + excess(v[w], u[w], P);
      NAME(add)(K, local, both, 0, words);
    }
    if (!result->count) {
      List spare = *result;
      *result = *local, *local = spare;
    } else
      for (i64 i = 0; i < local->count; i++) NAME(add)(K, result, local->at + i * words, kept, words);
  }
  return raised->count > 0;
}

TARGET INLINE int NAME(unite)(Kernel *K, Packing *P, const u64 *given, i64 count, i64 words) {
  int changed = 0;
  for (i64 i = 0; i < count; i++) changed |= NAME(add)(K, &P->result, given + i * words, 0, words);
  return changed;
}

TARGET INLINE int NAME(contains)(Kernel *K, const List *list, const Set *set, i64 words) {
  for (i64 i = 0; i < set->count; i++)
    if (!NAME(covered)(K, list->at, list->count, set->data + i * words, words)) return 0;
  return 1;
}

TARGET INLINE int NAME(revise)(Kernel *K, Set **x, const Set *bound, i64 s, int grow, i64 words) {
  Packing *P = K->layout;
  List *result = &P->result;
  const Set *old = x[s];
  int controller = K->player[s] == 1, only_stale = only_stale_edges(K, s, grow), narrowed = 0;
  i64 edge = K->start[s], end = K->start[s + 1], stale = 0;
  for (i64 e = edge; e < end; e++) stale += K->stale[e] != FRESH;
  int afresh = K->descending && (controller || stale == end - edge);
  if (afresh) NAME(begin)(K, P, x[K->target[edge]], edge, words), edge++;
  else {
    const Set *first = controller ? K->empty : grow ? K->full : old;
    make_room(K, result, first->count, words);
    memcpy(result->at, first->data, (result->count = first->count) * words * sizeof(u64));
  }
  for (; edge < end; edge++) {
    if (only_stale && !K->stale[edge]) continue;
    NAME(move)(K, P, x[K->target[edge]], edge, words);
    if (controller) NAME(unite)(K, P, P->moved.at, P->moved.count, words);
    else narrowed |= NAME(intersect)(K, P, P->moved.at, P->moved.count, words);
  }
  if (afresh) {
    int alike = result->count == old->count &&
                checksum(result->at, old->count * words) == checksum(old->data, old->count * words);
    if (alike &&
        (!memcmp(result->at, old->data, old->count * words * sizeof(u64)) || NAME(contains)(K, result, old, words)))
      return 0;
  } else if (grow) {
    NAME(intersect)(K, P, bound->data, bound->count, words);
    i64 fresh = 0;
    while (fresh < result->count && NAME(covered)(K, old->data, old->count, result->at + fresh * words, words)) fresh++;
    if (fresh == result->count) return 0;
    NAME(unite)(K, P, old->data, old->count, words);
  } else {
    if (controller ? NAME(contains)(K, result, old, words) : !narrowed) return 0;
    if (controller) NAME(intersect)(K, P, old->data, old->count, words);
    if (NAME(unite)(K, P, bound->data, bound->count, words) && NAME(contains)(K, result, old, words)) return 0;
  }
  size_t bytes = result->count * words * sizeof(u64);
  if (!bytes || old->owners > 1 || old->bytes < bytes) {
    Set *set = bytes ? new_set(K, bytes + bytes / 4 + 16) : K->empty;
    if (!bytes) set->owners++;
    release(K, x[s]);
    x[s] = set;
  }
  if (bytes) x[s]->count = result->count, memcpy(x[s]->data, result->at, bytes);
  return 1;
}

TARGET static int NAME(update)(Kernel *K, Set **x, const Set *bound, i64 s, int grow) {
  i64 words = ((Packing *)K->layout)->words;
  return words == 1 ? NAME(revise)(K, x, bound, s, grow, 1) : NAME(revise)(K, x, bound, s, grow, words);
}

#undef NAME
#undef TARGET
#undef LANES
