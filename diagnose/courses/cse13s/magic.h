// Lets the textbook drivers stand in for those of any edition, with the student's own magic number.
#include <stdint.h>
#include <stdlib.h>

// Without a defines.h of the student's, the number is that of ours.
static inline uint32_t course_magic(void) {
    const char *number = getenv("COURSE_MAGIC");
    return number == NULL ? 0xDEADBEEF : (uint32_t)strtoul(number, NULL, 10);
}

#define MAGIC course_magic()

// The course's one variant pads the histogram as Fall 2022 does.
static inline void course_pad(uint64_t *hist) {
    if (getenv("COURSE_VARIANT") != NULL) {
        hist[0] += hist[0] == 0;
        hist[1] += hist[1] == 0;
    } else {
        hist[0]++;
        hist[255]++;
    }
}

#define PAD_HISTOGRAM course_pad
