/* Tells whether the running thread is near the end of its stack. Stacks grow downwards wherever CPython is supported. */

#include <stdint.h>

#if defined(_WIN32)
#include <windows.h>
#else
#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>
#endif
#if defined(__linux__)
#include <sys/syscall.h>
#endif

#if defined(_MSC_VER)
#define PER_THREAD __declspec(thread)
#else
#define PER_THREAD __thread
#endif

#define KILOBYTE ((uintptr_t)1024)
#define MOST_STACK (64 * 1024 * KILOBYTE) /* A stack without a limit would take all memory. */

/* The last `margin` bytes above `end` are kept for what runs between two checks, and for raising the error. */
static PER_THREAD struct { uintptr_t end, margin; } thread_stack;

static void find_stack(uintptr_t here) {
    uintptr_t top = here, size = 256 * KILOBYTE; /* a guess, for a system that does not tell */
#if defined(_WIN32)
    ULONG_PTR low, high;
    GetCurrentThreadStackLimits(&low, &high);
    top = high, size = high - low;
#elif defined(__APPLE__)
    top = (uintptr_t)pthread_get_stackaddr_np(pthread_self()), size = pthread_get_stacksize_np(pthread_self());
#elif defined(__linux__)
    pthread_attr_t attributes;
    struct rlimit limit;
    void *low;
    size_t length;
    int is_known = pthread_getattr_np(pthread_self(), &attributes) == 0;
    if (is_known) {
        pthread_attr_getstack(&attributes, &low, &length);
        pthread_attr_destroy(&attributes);
        top = (uintptr_t)low + length, size = length;
    }
#if !defined(__GLIBC__)
    is_known = 0; /* Of the main thread's stack, musl reports only the part that has been used. */
#endif
    if (!is_known && syscall(SYS_gettid) == getpid() && getrlimit(RLIMIT_STACK, &limit) == 0)
        size = limit.rlim_cur / 4 * 3; /* The arguments and the environment may take a quarter. */
#endif
    if (size > MOST_STACK) size = MOST_STACK;
    thread_stack.end = top - size;
    thread_stack.margin = size / 8 > 20 * KILOBYTE ? size / 8 : 20 * KILOBYTE;
}

static inline int stack_is_nearly_full(void) {
    char marker;
    uintptr_t here = (uintptr_t)&marker;
    if (!thread_stack.margin) find_stack(here);
    return here - thread_stack.end < thread_stack.margin;
}
