// The inline path of libqic. Include qic.h, not this file.

#ifndef QIC_INLINE_H
#define QIC_INLINE_H

#endif
