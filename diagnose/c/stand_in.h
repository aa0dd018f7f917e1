// Makes the textbook drivers stand in for those of any edition, with the folder's own magic number.
#include <stdint.h>
#include <stdlib.h>

#define MAGIC ((uint32_t)strtoul(getenv("HUFFMAN_MAGIC"), NULL, 0))
