/* Instantiates table_update.h for cells of BITS bits, once for each instruction set. */
#define JOIN_(a, b, c) a##b##c
#define JOIN(a, b, c) JOIN_(a, b, c)
#define Cell JOIN(uint, BITS, _t)

#define NAME(name) JOIN(name##_, BITS, _portable)
#define TARGET
#define BYTES 16
#include "table_update.h"

#if defined(__x86_64__)
#define NAME(name) JOIN(name##_, BITS, _avx2)
#define TARGET USES_AVX2
#define BYTES 32
#include "table_update.h"

#define NAME(name) JOIN(name##_, BITS, _avx512)
#define TARGET USES_AVX512
#define BYTES 64
#include "table_update.h"
#endif

#undef BITS
