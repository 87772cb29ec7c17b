// All of libqic: Quantized Indexing, an enumerative entropy coder for codecs.
// SPDX-License-Identifier: MIT OR Apache-2.0
//
// A codec needs only qic/packet.h, which is also the one to read first.

#ifndef QIC_H
#define QIC_H

#include "qic/packet.h"      // values, bins, symbols and sets in packets
#include "qic/frame.h"       // compressed buffers and files, with checksums
#include "qic/enumerative.h" // the indices of bit strings, digits, permutations, trees and paths
#include "qic/arithmetic.h"  // arithmetic coders
#include "qic/study.h"       // the entropy pumps EP1 to EP4

#endif
