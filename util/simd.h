/* The choice of vector instructions. It changes the speed and never the result.
 *
 * A kernel's source is compiled twice, for any processor and for AVX2. Both builds do the same
 * operations in the same order, so their results are equal to the last bit. */
#ifndef WR_UTIL_SIMD_H
#define WR_UTIL_SIMD_H

typedef enum {
    WR_SIMD_BEST, /* AVX2 where the processor has it */
    WR_SIMD_PORTABLE,
} wr_simd;

enum { WR_VECTOR_BYTES = 32, WR_LANES = 8 };

/* The alignment is spelled out because it would otherwise depend on the instruction set. */
#define WR_VECTOR __attribute__((vector_size(WR_VECTOR_BYTES), aligned(WR_VECTOR_BYTES)))

typedef float wr_f32x8 WR_VECTOR;

/* For loads and stores anywhere in an array of floats or samples. */
typedef float wr_unaligned_f32x8
    __attribute__((vector_size(WR_VECTOR_BYTES), aligned(sizeof(float)), may_alias));

/* In a kernel's source: the one of its two names that this build defines. */
#ifdef WR_SIMD_BUILD_AVX2
#define WR_SIMD_NAME(portable, avx2) avx2
#else
#define WR_SIMD_NAME(portable, avx2) portable
#endif

/* In a kernel's caller: the build to use on this processor. */
#ifdef __x86_64__
#define WR_SIMD_SELECT(simd, portable, avx2)                                                       \
    ((simd) == WR_SIMD_BEST && __builtin_cpu_supports("avx2") ? (avx2) : (portable))
#else
#define WR_SIMD_SELECT(simd, portable, avx2) ((void)(simd), (portable))
#endif

#endif
