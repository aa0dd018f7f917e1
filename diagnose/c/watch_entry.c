// Builds one entry of a record in memory, so that it is written whole or not at all.
#include "watch.h"

enum { CAPACITY = 4 << 20, HEADER_SIZE = 3 * sizeof(uint64_t) };

struct watch_entry watch_entry;

bool watch_begin(enum watch_moment moment, const uint64_t *words, size_t count) {
    if (watch_entry.bytes == NULL && watch_has_records()) {
        watch_entry.bytes = watch_allocate(CAPACITY);
    }
    if (watch_entry.bytes == NULL || !watch_has_records()) {
        return false;
    }
    watch_entry.is_open = true;
    watch_entry.size = 0;
    watch_entry.limit = CAPACITY;
    watch_add(WATCH_MOMENT, moment, words, count * sizeof *words);
    return true;
}

const void *watch_add(enum watch_part part, uintptr_t address, const void *bytes, size_t size) {
    size_t end = watch_entry.size + HEADER_SIZE + (size + 7) / 8 * 8;
    if (size > CAPACITY || end > watch_entry.limit || end > CAPACITY) {
        return NULL;
    }
    uint64_t *header = (uint64_t *)(void *)(watch_entry.bytes + watch_entry.size);
    header[0] = part;
    header[1] = address;
    header[2] = size;
    watch_copy(header + 3, bytes, size);
    watch_entry.size = end;
    return header + 3;
}

void watch_finish(const char *record) {
    watch_append(record, watch_entry.bytes, watch_entry.size);
    watch_entry.is_open = false;
}
