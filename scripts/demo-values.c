/* demo-values FILE: round-trips a photograph through the benchmarks' test codec, on libqic's values
 * and on a range coder. */
#include "demo.h"

#include "../cbench/c/gray.h"

VALUE_CODECS(gray_contexts, code_gray);

int main(int argc, char **argv) {
    contender all[] = {
        {.name = "libqic, adaptive", .calls = &values, .setting = QIC_MODEL_ADAPTIVE},
        {.name = "libqic, counted", .calls = &values, .setting = QIC_MODEL_COUNTED},
        {.name = "range coder", .calls = &range_if},
        {.name = "range coder", .calls = &range_branchless},
        {.name = "range coder", .calls = &range_mixed},
    };
    contender *peer = all + 2, *end = all + sizeof all / sizeof *all;
    program_name = "demo";
    if (argc != 2) fail("usage: demo-values FILE.pgm");
    buffer file = read_file(argv[1]);
    plane shape;
    const uint8_t *pixels = read_photograph(&file, &shape);
    size_t count = (size_t)shape.width * shape.height;
    for (contender *one = all; one < end; one++) {
        one->where.planes = &shape;
        one->data = pixels;
        one->size = count;
    }
    const contender *failed = race(all, (size_t)(end - all), count);
    if (failed) fail("%s changed the image", failed->name);
    for (contender *form = peer; form < end; form++) {
        keep_least(&peer->encoding, form->encoding);
        keep_least(&peer->decoding, form->decoding);
    }

    printf("\nValues: one whole lossless codec on three entropy coders, %lu x %lu pixels, CPU level %s\n\n",
           (unsigned long)shape.width, (unsigned long)shape.height, qic_cpu_level());
    print_header("Mpixel/s", "beside the range coder");
    print_row(peer, peer, count);
    for (contender *one = all; one < peer; one++) print_row(one, peer, count);
    printf("\nThe range coder is the fastest of three inlined forms. Each round trip gave the same pixels.\n");
    free(file.data);
    return fflush(stdout) != 0;
}
