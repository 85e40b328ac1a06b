/* The memory behind a workspace. In the checked build, a step off either end of a block is a crash. */
#include <stdlib.h>
#include <string.h>
#ifndef _WIN32
#include <sys/mman.h>
#include <unistd.h>
#endif

#if BALSEP_CHECKED && !defined(_WIN32)
#include <stdatomic.h>
#define FENCED 1

/* Most blocks fit one page. Some of those are kept for reuse, as mapping them would take most of the time. */
static char *_Atomic spare_pages[64];

/* A block can touch only one of its two locked pages, so the blocks take turns. */
static char *block_new(size_t size) {
    static _Thread_local unsigned turn;
    size_t page = (size_t)getpagesize(), inner = (size + page - 1) / page * page;
    char *outer = NULL;
    for (int i = 0; i < 64 && inner == page && !outer; i++)
        if (spare_pages[i]) outer = atomic_exchange(&spare_pages[i], NULL);
    if (!outer) {
        outer = mmap(NULL, inner + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (outer == MAP_FAILED || mprotect(outer + page, inner, PROT_READ | PROT_WRITE)) return NULL;
    }
    turn = turn * 1103515245u + 12345u;
    /* Nothing may count on fresh memory being zero. */
    return memset(outer + page + (turn >> 30 ? inner - size : 0), 0x5A, size);
}

static void block_free(char *start, size_t size) {
    size_t page = (size_t)getpagesize(), inner = (size + page - 1) / page * page;
    /* Nor may anything count on memory that it gave back. */
    char *outer = (char *)memset(start, 0x5A, inner == page ? size : 0) - (size_t)start % page - page;
    for (int i = 0; i < 64 && inner == page && outer; i++)
        if (!spare_pages[i]) outer = atomic_exchange(&spare_pages[i], outer);
    if (outer) munmap(outer, inner + 2 * page);
}

#else
#define FENCED 0

static char *block_new(size_t size) {
    char *start = malloc(size);
#ifdef MADV_HUGEPAGE
    /* As NumPy does: on a large graph, faults on small pages would take a third of the time. */
    if (start && size >= 1 << 22) madvise(start + (-(size_t)start & 4095), size - 4096, MADV_HUGEPAGE);
#endif
    return start;
}

static void block_free(char *start, size_t size) { free(start); }
#endif
