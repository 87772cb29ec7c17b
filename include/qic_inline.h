// For programs that name release 1.0's file of inline calls. Those now come with qic/packet.h.
// SPDX-License-Identifier: MIT OR Apache-2.0

#ifndef QIC_INLINE_H
#define QIC_INLINE_H

#include "qic.h"

#endif
