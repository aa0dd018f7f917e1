// Lets these checks serve every term. 23T3 calls a character a token, and gives each item a copy.
#ifndef TERM_H
#define TERM_H

#include "File.h"

#ifdef MAX_TOKEN_LEN
#define character token
#define MAX_CHARACTER_LEN MAX_TOKEN_LEN
#define UNIT "token"
#define FREE_ITEM(item) free((item).token)
#define AFTER_COPYING "CounterItems_copies_each_token"
#else
#define UNIT "character"
#define FREE_ITEM(item) (void)(item)
#define AFTER_COPYING ""
#endif

#endif
