// Looks into a structure whose fields are the student's own, with AddressSanitizer's help.
#ifndef REACH_H
#define REACH_H

#include "handout.h"

#ifdef __ELF__
__attribute__((weak)) int __asan_address_is_poisoned(const volatile void *address);
__attribute__((weak)) int __sanitizer_get_ownership(const volatile void *block);
__attribute__((weak)) size_t __sanitizer_get_allocated_size(const volatile void *block);

// The size of the block from malloc that starts there, or 0 if there is none or we cannot tell.
static inline size_t block_size(const void *block) {
    bool is_known = __asan_address_is_poisoned != NULL && __sanitizer_get_ownership(block);
    return is_known ? __sanitizer_get_allocated_size(block) : 0;
}
#else
static inline size_t block_size(const void *block) {
    (void)block;
    return 0;
}
#endif

// Whether pointers are seen to lead from one block to another. It is for small structures.
static inline bool leads_to(const void *from, const void *to) {
    const char *blocks[64] = {from};
    size_t count = 1;
    for (size_t next = 0; next < count; next++) {
        size_t size = block_size(blocks[next]);
        for (size_t at = 0; at + sizeof(void *) <= size; at += sizeof(void *)) {
            const char *pointer;
            memcpy(&pointer, blocks[next] + at, sizeof pointer);
            if (pointer == to) {
                return true;
            }
            bool is_new = count < COUNT(blocks) && block_size(pointer) > 0;
            for (size_t i = 0; i < count; i++) {
                is_new = is_new && blocks[i] != pointer;
            }
            if (is_new) {
                blocks[count++] = pointer;
            }
        }
    }
    return false;
}

#endif
