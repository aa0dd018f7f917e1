// Pairs of characters that only a comparison of all their bytes, in order, tells apart.
#ifndef TWINS_H
#define TWINS_H

#include "handout.h"

static char *const twins[][2] = {
    {"é", "è"},   // the same first byte
    {"é", "©"},   // the same last byte
    {"あ", "め"}, // the same bytes in another order, and so the same sum
    {"あ", "も"}, // the same first and last bytes
    {"🐶", "🐱"},   // the same first three bytes
    {"a", "A"},
};

// A character with its bytes: "é (c3 a9)".
typedef struct Spelling {
    char text[32];
} Spelling;

static inline Spelling spelling_of(const char *character) {
    Spelling spelling;
    int length = snprintf(spelling.text, 8, "%.4s (", character);
    for (int i = 0; i < 4 && character[i] != '\0'; i++) {
        length += snprintf(spelling.text + length, 5, "%02x%c", (uint8_t)character[i],
                           character[i + 1] == '\0' ? ')' : ' ');
    }
    return spelling;
}

#endif
