// A child that is forked in the middle of another thread's first calls can use the library.
// The thread is stopped for a fork where it reads the environment; on x86-64 also at every
// instruction that it reaches, which covers the library's dependencies.
//
// harness-flags: -Wl,--wrap=getenv
// harness-no-sanitizers: their runtime has locks of its own, inside the program

#define _GNU_SOURCE
#include "check.h"

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

enum { SIZE = 300, PATIENCE_SECONDS = 20 };

static sem_t stopped, resumed;
static __thread int is_watched;
static int is_finished;

// Between them these choose the kernels, and the checksum's.
static void use_library(void) {
    uint8_t content[SIZE], frame[SIZE + 24], back[SIZE];
    size_t size;
    for (int i = 0; i < SIZE; i++) content[i] = i % 7 == 0;
    CHECK(qic_cpu_level() != NULL);
    CHECK_OK(qic_compress(NULL, content, SIZE, frame, sizeof frame, &size));
    CHECK_OK(qic_decompress(NULL, frame, size, back, SIZE, &size));
    CHECK(memcmp(back, content, SIZE) == 0);
}

static void wait_for(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0) continue;
}

static void stop_for_a_fork(void) {
    sem_post(&stopped);
    wait_for(&resumed);
}

static void set_stepping(int is_on);

char *__real_getenv(const char *name);
char *__wrap_getenv(const char *name) {
    if (is_watched) {
        set_stepping(0);
        stop_for_a_fork();
        set_stepping(1);
    }
    return __real_getenv(name);
}

#ifdef __x86_64__
enum { TRAP_FLAG = 0x100 };
extern char __executable_start[], etext[];
static uint8_t *visited;

// Not inside the C library, where fork would wait for the stopped thread to leave malloc.
static void on_step(int number, siginfo_t *info, void *context) {
    (void)number, (void)info;
    uintptr_t address = (uintptr_t)((ucontext_t *)context)->uc_mcontext.gregs[REG_RIP];
    if (address < (uintptr_t)__executable_start || address >= (uintptr_t)etext) return;
    uint8_t *seen = &visited[address - (uintptr_t)__executable_start];
    if (!*seen) stop_for_a_fork();
    *seen = 1;
}

// A signal's handler can change the flags that its thread goes on with.
static void on_switch(int number, siginfo_t *info, void *context) {
    (void)info;
    greg_t *flags = &((ucontext_t *)context)->uc_mcontext.gregs[REG_EFL];
    *flags = number == SIGUSR1 ? *flags | TRAP_FLAG : *flags & ~TRAP_FLAG;
}

static void handle(int number, void (*handler)(int, siginfo_t *, void *)) {
    struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO};
    CHECK_EQ(sigaction(number, &action, NULL), 0);
}

static void prepare_stepping(void) {
    visited = calloc((uintptr_t)etext - (uintptr_t)__executable_start, 1);
    CHECK(visited != NULL);
    handle(SIGTRAP, on_step);
    handle(SIGUSR1, on_switch);
    handle(SIGUSR2, on_switch);
}

// Not by raise, which may block signals for a moment: a blocked trap ends the program.
static void set_stepping(int is_on) {
    CHECK_EQ(tgkill(getpid(), gettid(), is_on ? SIGUSR1 : SIGUSR2), 0);
}
#else
static void prepare_stepping(void) {}
static void set_stepping(int is_on) { (void)is_on; }
#endif

static void *make_first_calls(void *unused) {
    is_watched = 1;
    set_stepping(1);
    use_library();
    set_stepping(0);
    is_finished = 1;
    sem_post(&stopped);
    return unused;
}

int main(void) {
    pthread_t thread;
    int forks = 0;
    prepare_stepping();
    CHECK_EQ(sem_init(&stopped, 0, 0), 0);
    CHECK_EQ(sem_init(&resumed, 0, 0), 0);
    CHECK_EQ(pthread_create(&thread, NULL, make_first_calls, NULL), 0);
    for (wait_for(&stopped); !is_finished; wait_for(&stopped), forks++) {
        int status;
        pid_t child = fork();
        if (child == 0) {
            alarm(PATIENCE_SECONDS);
            use_library();
            _exit(0);
        }
        CHECK(child > 0 && waitpid(child, &status, 0) == child);
        int has_hung = WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM;
        CHECK(!has_hung);
        CHECK_EQ(status, 0);
        sem_post(&resumed);
    }
    CHECK_EQ(pthread_join(thread, NULL), 0);
    CHECK(forks > 0);
    printf("%d forks\n", forks);
    return 0;
}
