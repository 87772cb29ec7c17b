// Stands in for the static part of Microsoft's C runtime, which is not free to copy. The rest comes
// from msvcrt.dll. It is enough for a program that never throws, and whose main takes no arguments.

int main(void);
__declspec(dllimport) void exit(int status);

#ifdef START_PROGRAM
void mainCRTStartup(void) { exit(main()); }
#else
int _DllMainCRTStartup(void) { return 1; }

int _fltused;
const void *const type_info_table __asm__("??_7type_info@@6B@") = 0;

// Thread-local storage: the loader finds its bounds and callbacks through _tls_used.
unsigned _tls_index;
__attribute__((section(".tls"))) static char first;
__attribute__((section(".tls$ZZZ"))) static char last;
__attribute__((section(".CRT$XLA"))) static const void *const before_callbacks = 0;
__attribute__((section(".CRT$XLZ"), used)) static const void *const after_callbacks = 0;
const void *const _tls_used[5] = {&first, &last, &_tls_index, &before_callbacks + 1, 0};

// Wine commits a stack's pages only in order, so a large frame must touch each.
__asm__(".globl __chkstk\n__chkstk:\n"
        "push %rcx\npush %rax\nlea 24(%rsp), %rcx\n"
        "1: cmp $4096, %rax\njb 2f\nsub $4096, %rcx\ntest %rcx, (%rcx)\nsub $4096, %rax\njmp 1b\n"
        "2: sub %rax, %rcx\ntest %rcx, (%rcx)\npop %rax\npop %rcx\nret");
#endif
