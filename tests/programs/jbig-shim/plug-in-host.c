/* plug-in-host PLUG_IN: runs its main. Neither it nor its libraries join the global symbols. */
#include <dlfcn.h>
#include <stddef.h>

int main(int argc, char **argv) {
    void *plug_in = argc == 2 ? dlopen(argv[1], RTLD_NOW | RTLD_LOCAL) : NULL;
    return plug_in ? ((int (*)(void))dlsym(plug_in, "main"))() : 2;
}
