// Asks for POSIX and Linux's additions, whatever -std is. It must come before any system header.
#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
