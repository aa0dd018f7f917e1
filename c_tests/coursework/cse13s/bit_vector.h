#pragma once

#include <stdint.h>

static inline uint8_t bit_at(const uint8_t *bytes, uint32_t i) {
    return bytes[i / 8] >> i % 8 & 1;
}

static inline void put_bit(uint8_t *bytes, uint32_t i, uint8_t bit) {
    bytes[i / 8] = (uint8_t)((bytes[i / 8] & ~(1 << i % 8)) | bit << i % 8);
}
