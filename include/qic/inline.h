// The code of the inline calls, which qic/packet.h declares and describes. Include that instead.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// This code is compiled into programs, so the library keeps serving that of every earlier release.

#ifndef QIC_PRIVATE_INLINE_H
#define QIC_PRIVATE_INLINE_H

#if defined(__GNUC__)
#define QIC_PRIVATE_USUAL(condition) __builtin_expect(!!(condition), 1)
#else
#define QIC_PRIVATE_USUAL(condition) (condition)
#endif

// Without optimisation GCC would emit such a function unused, and so make a program need the library.
#if defined(__GNUC__) && defined(__OPTIMIZE__)
#define QIC_PRIVATE_APART static __attribute__((noinline, unused))
#else
#define QIC_PRIVATE_APART static inline
#endif

// GCC rejects a call to an always_inline function from one whose target attribute names another
// CPU, so it is forced to inline only if the program defines QIC_FORCE_INLINE. Otherwise the bulky
// parts stay apart, and what is left is small enough for GCC to inline by its own choice.
#if defined(__clang__) || (defined(__GNUC__) && defined(QIC_FORCE_INLINE))
#define QIC_PRIVATE_INLINE static inline __attribute__((always_inline))
#define QIC_PRIVATE_BULKY QIC_PRIVATE_INLINE
#else
#define QIC_PRIVATE_INLINE static inline
#define QIC_PRIVATE_BULKY QIC_PRIVATE_APART
#endif

// This is C, whose casts a C++ program may have asked to be warned of.
#if defined(__cplusplus) && (defined(__GNUC__) || defined(__clang__))
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wold-style-cast"
#ifndef __clang__
#pragma GCC diagnostic ignored "-Wuseless-cast"
#endif
#endif

#include "inline_bins.h"
#include "inline_values.h"

#if defined(__cplusplus) && (defined(__GNUC__) || defined(__clang__))
#pragma GCC diagnostic pop
#endif

#undef QIC_PRIVATE_INLINE
#undef QIC_PRIVATE_USUAL
#undef QIC_PRIVATE_APART
#undef QIC_PRIVATE_BULKY

#endif
