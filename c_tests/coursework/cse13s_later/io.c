// The writer only sets bits, and clears its buffer after each block.
#include "io.h"

#include <unistd.h>

uint64_t bytes_read = 0;
uint64_t bytes_written = 0;

static uint8_t pending[BLOCK];
static int filled;

int read_bytes(int infile, uint8_t *buf, int nbytes) {
    int done = 0;
    while (done < nbytes) {
        int got = (int)read(infile, buf + done, (size_t)(nbytes - done));
        if (got <= 0) {
            break;
        }
        done += got;
    }
    bytes_read += (uint64_t)done;
    return done;
}

int write_bytes(int outfile, uint8_t *buf, int nbytes) {
    int done = 0;
    while (done < nbytes) {
        int sent = (int)write(outfile, buf + done, (size_t)(nbytes - done));
        if (sent <= 0) {
            break;
        }
        done += sent;
    }
    bytes_written += (uint64_t)done;
    return done;
}

bool read_bit(int infile, uint8_t *bit) {
    static uint8_t block[BLOCK];
    static int at, end;
    if (at == end) {
        end = 8 * read_bytes(infile, block, BLOCK);
        at = 0;
    }
    *bit = block[at / 8] >> at % 8 & 1;
    return end > 0 && ++at > 0;
}

void write_code(int outfile, Code *c) {
    for (uint32_t i = 0; i < code_size(c); i++) {
        pending[filled / 8] |= (uint8_t)(code_get_bit(c, i) << filled % 8);
        if (++filled == 8 * BLOCK) {
            write_bytes(outfile, pending, BLOCK);
            for (int byte = 0; byte < BLOCK; byte++) {
                pending[byte] = 0;
            }
            filled = 0;
        }
    }
}

void flush_codes(int outfile) {
    write_bytes(outfile, pending, (filled + 7) / 8);
}
