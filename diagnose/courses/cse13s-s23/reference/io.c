#include "io.h"

#include <stdio.h>
#include <stdlib.h>

struct buffer {
    FILE *file;
};

static void fail(const char *what) {
    perror(what);
    exit(1);
}

static Buffer *open_buffer(const char *filename, const char *mode) {
    Buffer *buf = malloc(sizeof *buf);
    if (buf == NULL) {
        return NULL;
    }
    buf->file = fopen(filename, mode);
    if (buf->file == NULL) {
        free(buf);
        return NULL;
    }
    return buf;
}

static void close_buffer(Buffer **pbuf) {
    if (*pbuf == NULL) {
        return;
    }
    if (fclose((*pbuf)->file) != 0) {
        fail("cannot close a file");
    }
    free(*pbuf);
    *pbuf = NULL;
}

Buffer *read_open(const char *filename) {
    return open_buffer(filename, "rb");
}

void read_close(Buffer **pbuf) {
    close_buffer(pbuf);
}

bool read_uint8(Buffer *buf, uint8_t *x) {
    int byte = fgetc(buf->file);
    if (byte == EOF) {
        if (ferror(buf->file)) {
            fail("cannot read a file");
        }
        return false;
    }
    *x = (uint8_t)byte;
    return true;
}

bool read_uint16(Buffer *buf, uint16_t *x) {
    uint8_t low, high;
    if (!read_uint8(buf, &low) || !read_uint8(buf, &high)) {
        return false;
    }
    *x = (uint16_t)(high << 8 | low);
    return true;
}

bool read_uint32(Buffer *buf, uint32_t *x) {
    uint16_t low, high;
    if (!read_uint16(buf, &low) || !read_uint16(buf, &high)) {
        return false;
    }
    *x = (uint32_t)high << 16 | low;
    return true;
}

Buffer *write_open(const char *filename) {
    return open_buffer(filename, "wb");
}

void write_close(Buffer **pbuf) {
    close_buffer(pbuf);
}

void write_uint8(Buffer *buf, uint8_t x) {
    if (fputc(x, buf->file) == EOF) {
        fail("cannot write a file");
    }
}

void write_uint16(Buffer *buf, uint16_t x) {
    write_uint8(buf, (uint8_t)x);
    write_uint8(buf, (uint8_t)(x >> 8));
}

void write_uint32(Buffer *buf, uint32_t x) {
    write_uint16(buf, (uint16_t)x);
    write_uint16(buf, (uint16_t)(x >> 16));
}
