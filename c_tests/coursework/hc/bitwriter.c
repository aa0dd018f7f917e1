// A student's BitWriter, which writes a full byte only when the next bit comes.
#include "bitwriter.h"
#include "tally.h"

#include <stdio.h>
#include <stdlib.h>

struct BitWriter {
    FILE *stream;
    uint8_t byte, position;
};

BitWriter *bit_write_open(const char *filename) {
    FILE *stream = fopen(filename, "wb");
    if (stream == NULL) {
        return NULL;
    }
    BitWriter *buf = calloc(1, sizeof *buf);
    buf->stream = stream;
    return buf;
}

void bit_write_close(BitWriter **pbuf) {
    if (*pbuf != NULL) {
        if ((*pbuf)->position > 0) {
            fputc((*pbuf)->byte, (*pbuf)->stream);
        }
        fclose((*pbuf)->stream);
        free(*pbuf);
        *pbuf = NULL;
    }
}

void bit_write_bit(BitWriter *buf, uint8_t bit) {
    if (buf->position > 7) {
        fputc(buf->byte, buf->stream);
        buf->byte = 0;
        buf->position = 0;
    }
    buf->byte |= (uint8_t)((bit & 1) << buf->position++);
}

void bit_write_uint8(BitWriter *buf, uint8_t byte) {
    for (int i = 0; i < 8; i++) {
        bit_write_bit(buf, byte >> i & 1);
    }
}

void bit_write_uint16(BitWriter *buf, uint16_t x) {
    bit_write_uint8(buf, (uint8_t)x);
    bit_write_uint8(buf, (uint8_t)(x >> 8));
}

void bit_write_uint32(BitWriter *buf, uint32_t x) {
    TALLY();
    for (int i = 0; i < 32; i++) {
        bit_write_bit(buf, x >> i & 1);
    }
}
