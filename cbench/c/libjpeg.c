/* libjpeg's Huffman coder, and the blocks of a JPEG file.
   link: -ljpeg
*/
#include "huffman.h"

/* Returns the number of blocks, or 0 on failure. They are listed if there is room for them. */
size_t jpeg_blocks(const uint8_t *file, size_t size, int for_huffman, block_shape *shapes,
                   dct_block *blocks, size_t capacity) {
    dct_image image;
    if (!read_jpeg(file, size, &image)) return 0;
    size_t count = count_blocks(&image);
    if (count <= capacity) list_blocks(&image, for_huffman, shapes, blocks);
    free_dct_image(&image);
    return count;
}
