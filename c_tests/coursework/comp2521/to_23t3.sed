# Turns this coursework into 23T3's, where a token has any length and each item has its own copy.
s/FileReadCharacter/FileReadToken/
s/MAX_CHARACTER_LEN/MAX_TOKEN_LEN/
s/character/token/g
s/memcpy(c->item.token, token, strlen(token));/c->item.token = strdup(token);/
s/^        free(c);/        free(c->item.token);\n&/
s/^    \*next = c->item;/    *next = (struct item){strdup(c->item.token), c->item.freq};/
s/strdup(items\[i\].token)/items[i].token/
