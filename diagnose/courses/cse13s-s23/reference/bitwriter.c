#include "bitwriter.h"

#include <stdlib.h>

// Students copy this struct from the hand-out, so its members keep their order and their meaning.
struct BitWriter {
    Buffer *underlying_stream;
    uint8_t byte;
    // How many bits of byte are in use. A full byte waits for the next bit.
    uint8_t bit_position;
};

BitWriter *bit_write_open(const char *filename) {
    BitWriter *writer = calloc(1, sizeof *writer);
    if (writer == NULL) {
        return NULL;
    }
    writer->underlying_stream = write_open(filename);
    if (writer->underlying_stream == NULL) {
        free(writer);
        return NULL;
    }
    return writer;
}

static void send_byte(BitWriter *writer) {
    write_uint8(writer->underlying_stream, writer->byte);
    writer->byte = 0;
    writer->bit_position = 0;
}

void bit_write_close(BitWriter **pbuf) {
    BitWriter *writer = *pbuf;
    if (writer == NULL) {
        return;
    }
    if (writer->bit_position != 0) {
        send_byte(writer);
    }
    write_close(&writer->underlying_stream);
    free(writer);
    *pbuf = NULL;
}

void bit_write_bit(BitWriter *buf, uint8_t bit) {
    if (buf->bit_position == 8) {
        send_byte(buf);
    }
    buf->byte |= (uint8_t)((bit & 1) << buf->bit_position);
    buf->bit_position++;
}

static void write_bits(BitWriter *writer, uint32_t bits, int count) {
    for (int place = 0; place < count; place++) {
        bit_write_bit(writer, (bits >> place) & 1);
    }
}

void bit_write_uint8(BitWriter *buf, uint8_t byte) {
    write_bits(buf, byte, 8);
}

void bit_write_uint16(BitWriter *buf, uint16_t x) {
    write_bits(buf, x, 16);
}

void bit_write_uint32(BitWriter *buf, uint32_t x) {
    write_bits(buf, x, 32);
}
