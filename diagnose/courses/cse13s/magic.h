// Lets the textbook drivers stand in for those of any edition, with the student's own magic number.
#include <stdint.h>
#include <stdlib.h>

// Without a defines.h of the student's, the number is that of ours.
static inline uint32_t course_magic(void) {
    const char *number = getenv("COURSE_MAGIC");
    return number == NULL ? 0xDEADBEEF : (uint32_t)strtoul(number, NULL, 10);
}

#define MAGIC course_magic()
