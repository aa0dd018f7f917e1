// Lets one source serve every term. 23T3 calls a character a token.
#ifndef TERM_H
#define TERM_H

#include "File.h"

#ifdef MAX_TOKEN_LEN
#define character token
#define FileReadCharacter FileReadToken
#define MAX_CHARACTER_LEN MAX_TOKEN_LEN
#define UNIT "token"
#define FREE_ITEM(item) free((item).token)
#else
#define UNIT "character"
#define FREE_ITEM(item) (void)(item)
#endif

#endif
