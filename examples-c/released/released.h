/* Readers of the files that only earlier releases write. A new codec needs nothing from here. */
#ifndef RELEASED_H
#define RELEASED_H

#include "../common/codec.h"

extern const codec_version audio_v1, gray_v1, jpeg_v1, video_v1;

#endif
