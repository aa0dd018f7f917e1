// Copies memory into the entry. It knows no types, so any word may be a pointer.
#include "watch.h"

enum {
    PAGE = 4096,
    PAGE_SLOTS = 256,
    SEEN_SLOTS = 16384,
    LOWEST_POINTER = 0x10000,
    LARGEST_OBJECT = 16 << 10,
    // How much is copied where the object's end is not known.
    SAMPLE = 256,
};

// The values in AddressSanitizer's shadow, which has a byte for each 8 of the program's.
enum { GRANULE = 8, FRAME_START = 0xf1, RETURNED = 0xf5, OUT_OF_SCOPE = 0xf8, FREED = 0xfd };

__attribute__((weak)) void __asan_get_shadow_mapping(size_t *scale, size_t *offset);
__attribute__((weak)) void *__asan_get_current_fake_stack(void);
__attribute__((weak)) void *__asan_addr_is_in_fake_stack(void *stack, void *address, void **start,
                                                         void **end);
extern char __executable_start[], __data_start[], _end[];

// What is known in the entry whose number is `entry`.
struct note {
    uintptr_t address;
    uint32_t entry;
    bool is_readable;
};

static struct {
    struct note pages[PAGE_SLOTS];
    struct note seen[SEEN_SLOTS];
} * notes;
static uint32_t entry_number;
// Where in the entry the copies begin whose pointers are still to be followed.
static size_t unfollowed;
static size_t shadow_offset;

void watch_begin_copies(size_t budget) {
    if (notes == NULL) {
        notes = watch_allocate(sizeof *notes);
    }
    if (__asan_get_shadow_mapping != NULL) {
        size_t scale;
        __asan_get_shadow_mapping(&scale, &shadow_offset);
    }
    entry_number++;
    unfollowed = watch_entry.size;
    watch_entry.limit = watch_entry.size + budget;
}

static bool is_readable(uintptr_t address) {
    if (notes == NULL) {
        return false;
    }
    uintptr_t page = address / PAGE;
    struct note *note = &notes->pages[page % PAGE_SLOTS];
    if (note->entry != entry_number || note->address != page) {
        *note = (struct note){page, entry_number, watch_is_readable(address)};
    }
    return note->is_readable;
}

static bool is_new(uintptr_t address) {
    for (size_t i = 0; notes != NULL && i < 32; i++) {
        struct note *note = &notes->seen[(address / 8 + i) % SEEN_SLOTS];
        if (note->entry != entry_number) {
            *note = (struct note){address, entry_number, true};
            return true;
        }
        if (note->address == address) {
            return false;
        }
    }
    return false;
}

static bool is_in_executable(uintptr_t address) {
    return address >= (uintptr_t)__executable_start && address < (uintptr_t)_end;
}

// Code, such as a return address points to, or a constant, such as a string.
static bool is_read_only(uintptr_t address) {
    return is_in_executable(address) && address < (uintptr_t)__data_start;
}

static unsigned shadow_of(uintptr_t address) {
    uintptr_t shadow = address / GRANULE + shadow_offset;
    return shadow_offset != 0 && is_readable(shadow) ? *(const unsigned char *)shadow : 0;
}

static bool is_all_zero(uintptr_t start, uintptr_t end) {
    if (end - start != PAGE) {
        return false;
    }
    for (const uint64_t *word = (const uint64_t *)start; (uintptr_t)word < end; word++) {
        if (*word != 0) {
            return false;
        }
    }
    return true;
}

// Of a long range only the ends are copied, and the pages between them that are all 0. That keeps
// a huge array from crowding out the variables on either side of it.
void watch_copy_range(uintptr_t start, uintptr_t end) {
    enum { WHOLE_END = 64 << 10, LONGEST = 16 << 20 };
    for (uintptr_t at = start, next; at < end; at = next) {
        if (at - start > LONGEST && end - at > WHOLE_END) {
            at = end - WHOLE_END;
        }
        next = (at / PAGE + 1) * PAGE < end ? (at / PAGE + 1) * PAGE : end;
        uint64_t size = next - at;
        if (!is_readable(at)) {
            continue;
        }
        if (is_all_zero(at, next)) {
            watch_add(WATCH_ZEROS, at, &size, sizeof size);
        } else if (at - start < WHOLE_END || end - at <= WHOLE_END) {
            watch_add(WATCH_BYTES, at, (const void *)at, size);
        }
    }
}

void watch_copy_globals(size_t most) {
    if ((uintptr_t)_end - (uintptr_t)__data_start <= most) {
        watch_copy_range((uintptr_t)__data_start, (uintptr_t)_end);
    }
}

// To find a use after return, AddressSanitizer keeps some locals away from the stack.
void watch_copy_fake_frame(uintptr_t address) {
    void *stack = __asan_get_current_fake_stack != NULL ? __asan_get_current_fake_stack() : NULL;
    void *start, *end;
    if (stack != NULL && __asan_addr_is_in_fake_stack(stack, (void *)address, &start, &end) &&
        is_new((uintptr_t)end - 1)) {
        watch_copy_range((uintptr_t)start, (uintptr_t)end);
    }
}

// The first granule from `start` to `end`, within one page, that may not be used in full, or `end`.
static uintptr_t find_poison(uintptr_t start, uintptr_t end) {
    if (shadow_offset == 0 || !is_readable(start / GRANULE + shadow_offset)) {
        return end;
    }
    for (uintptr_t at = start; at < end;) {
        uintptr_t shadow = at / GRANULE + shadow_offset;
        if (shadow % 8 == 0 && *(const uint64_t *)shadow == 0) {
            at += 8 * GRANULE;
        } else if (*(const unsigned char *)shadow == 0) {
            at += GRANULE;
        } else {
            return at;
        }
    }
    return end;
}

// How many bytes at `address` may be used, up to `most`. Says whether the object ends there.
static size_t measure(uintptr_t address, size_t most, bool *is_whole) {
    *is_whole = false;
    uintptr_t at = address / GRANULE * GRANULE;
    while (at < address + most && is_readable(at)) {
        uintptr_t page_end = (at / PAGE + 1) * PAGE;
        at = find_poison(at, page_end);
        if (at < page_end) {
            unsigned shadow = shadow_of(at);
            at += shadow < GRANULE ? shadow : 0;
            // Running into another frame says nothing of an object that has no guards of its own.
            *is_whole = shadow != FRAME_START && at <= address + most;
            break;
        }
    }
    size_t size = at > address ? at - address : 0;
    return size < most ? size : most;
}

void watch_copy_object(uintptr_t address, size_t size) {
    bool may_be_pointer = address >= LOWEST_POINTER && address >> 48 == 0;
    if (!may_be_pointer || !is_readable(address) || (!is_new(address) && size == 0)) {
        return;
    }
    unsigned shadow = shadow_of(address);
    if (shadow == FREED || shadow == RETURNED || shadow == OUT_OF_SCOPE) {
        watch_add(shadow == FREED ? WATCH_FREED : WATCH_OUT_OF_SCOPE, address, NULL, 0);
        return;
    }
    bool may_be_large = shadow_offset != 0 && !is_read_only(address);
    size_t most = size != 0 ? size : may_be_large ? LARGEST_OBJECT : SAMPLE;
    bool is_whole;
    size_t found = measure(address, most < watch_entry.limit ? most : watch_entry.limit, &is_whole);
    size_t sample = found < SAMPLE ? found : SAMPLE;
    enum watch_part part = is_whole ? WATCH_OBJECT : WATCH_BYTES;
    if (!watch_add(part, address, (const void *)address, is_whole || size != 0 ? found : sample)) {
        watch_add(WATCH_BYTES, address, (const void *)address, sample);
    }
}

static void follow_words(uintptr_t address, const uint64_t *words, size_t count) {
    if (address % 8 != 0 || is_read_only(address)) {
        return;
    }
    for (size_t i = 0; i < count && watch_entry.size + SAMPLE < watch_entry.limit; i++) {
        // Nearly all of the executable's pointers to itself are the sanitizers', and they are many.
        if (!is_in_executable(address) || !is_in_executable(words[i])) {
            watch_copy_object(words[i], 0);
        }
    }
}

void watch_follow_pointers(int levels) {
    for (int level = 0; level < levels; level++) {
        for (size_t end = watch_entry.size; unfollowed < end;) {
            const uint64_t *part = (const uint64_t *)(const void *)(watch_entry.bytes + unfollowed);
            unfollowed += 3 * sizeof *part + (part[2] + 7) / 8 * 8;
            if (part[0] == WATCH_BYTES || part[0] == WATCH_OBJECT) {
                follow_words(part[1], part + 3, part[2] / 8);
            }
        }
    }
    unfollowed = watch_entry.size;
}
