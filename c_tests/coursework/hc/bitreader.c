// A student's BitReader, which gives zeros past the end of the file.
#include "bitreader.h"

#include <stdio.h>
#include <stdlib.h>

struct BitReader {
    FILE *stream;
    uint8_t byte, position;
};

BitReader *bit_read_open(const char *filename) {
    BitReader *buf = malloc(sizeof *buf);
    *buf = (BitReader){fopen(filename, "rb"), 0, 8};
    if (buf->stream == NULL) {
        free(buf);
        return NULL;
    }
    return buf;
}

void bit_read_close(BitReader **pbuf) {
    if (*pbuf != NULL) {
        fclose((*pbuf)->stream);
        free(*pbuf);
        *pbuf = NULL;
    }
}

uint8_t bit_read_bit(BitReader *buf) {
    if (buf->position > 7) {
        int next = fgetc(buf->stream);
        buf->byte = next == EOF ? 0 : (uint8_t)next;
        buf->position = 0;
    }
    return buf->byte >> buf->position++ & 1;
}

static uint32_t read_bits(BitReader *buf, int count) {
    uint32_t word = 0;
    for (int i = 0; i < count; i++) {
        word |= (uint32_t)bit_read_bit(buf) << i;
    }
    return word;
}

uint8_t bit_read_uint8(BitReader *buf) {
    return (uint8_t)read_bits(buf, 8);
}

uint16_t bit_read_uint16(BitReader *buf) {
    return (uint16_t)read_bits(buf, 16);
}

uint32_t bit_read_uint32(BitReader *buf) {
    return read_bits(buf, 32);
}
