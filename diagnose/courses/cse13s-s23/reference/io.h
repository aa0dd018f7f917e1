// Files that are read or written a byte at a time. Wider numbers go lowest byte first.
#ifndef _IO_H
#define _IO_H

#include <inttypes.h>
#include <stdbool.h>

#define BUFFER_SIZE 4096

typedef struct buffer Buffer;

// Gives NULL if the file cannot be opened.
Buffer *read_open(const char *filename);
// Frees the buffer and stores NULL.
void read_close(Buffer **pbuf);
// Each gives false if the file ends first.
bool read_uint8(Buffer *buf, uint8_t *x);
bool read_uint16(Buffer *buf, uint16_t *x);
bool read_uint32(Buffer *buf, uint32_t *x);

// Creates or empties the file, and gives NULL if it cannot.
Buffer *write_open(const char *filename);
// Writes what is waiting, frees the buffer and stores NULL.
void write_close(Buffer **pbuf);
void write_uint8(Buffer *buf, uint8_t x);
void write_uint16(Buffer *buf, uint16_t x);
void write_uint32(Buffer *buf, uint32_t x);

#endif
