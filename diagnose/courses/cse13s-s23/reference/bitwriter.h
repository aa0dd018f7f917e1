// A file that is written a bit at a time. Each byte fills from its lowest bit.
#ifndef _BIT_WRITER
#define _BIT_WRITER

#include "io.h"

typedef struct BitWriter BitWriter;

// Creates or empties the file, and gives NULL if it cannot.
BitWriter *bit_write_open(const char *filename);
// Fills the last byte with zeros, frees the writer and stores NULL.
void bit_write_close(BitWriter **pbuf);
void bit_write_bit(BitWriter *buf, uint8_t bit);
// Each writes its lowest bit first, and may start anywhere in a byte.
void bit_write_uint8(BitWriter *buf, uint8_t byte);
void bit_write_uint16(BitWriter *buf, uint16_t x);
void bit_write_uint32(BitWriter *buf, uint32_t x);

#endif
