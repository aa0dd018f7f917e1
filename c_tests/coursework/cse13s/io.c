// A bit at a time, with one buffer for both directions.
#include "io.h"
#include "bit_vector.h"
#include "tally.h"

#include <unistd.h>

uint64_t bytes_read, bytes_written;

static uint8_t buffer[BLOCK];
static uint32_t next, end;

int read_bytes(int infile, uint8_t *buf, int nbytes) {
    int total = 0;
    for (ssize_t got;
         total < nbytes && (got = read(infile, buf + total, (size_t)(nbytes - total))) > 0;) {
        total += (int)got;
    }
    bytes_read += (uint64_t)total;
    return total;
}

int write_bytes(int outfile, uint8_t *buf, int nbytes) {
    TALLY();
    int left = nbytes;
    for (ssize_t sent; left > 0 && (sent = write(outfile, buf, (size_t)left)) > 0; buf += sent) {
        left -= (int)sent;
    }
    bytes_written += (uint64_t)(nbytes - left);
    return nbytes - left;
}

bool read_bit(int infile, uint8_t *bit) {
    if (next == end) {
        next = 0;
        end = 8 * (uint32_t)read_bytes(infile, buffer, BLOCK);
    }
    if (end == 0) {
        return false;
    }
    *bit = bit_at(buffer, next++);
    return true;
}

void write_code(int outfile, Code *c) {
    for (uint32_t i = 0; i < c->top; i++) {
        put_bit(buffer, next++, bit_at(c->bits, i));
        if (next == 8 * BLOCK) {
            flush_codes(outfile);
        }
    }
}

void flush_codes(int outfile) {
    while (next % 8 != 0) {
        put_bit(buffer, next++, 0);
    }
    write_bytes(outfile, buffer, (int)(next / 8));
    next = 0;
}
