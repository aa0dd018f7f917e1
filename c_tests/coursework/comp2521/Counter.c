// A student's Counter: an unbalanced tree, listed from the largest character down.
#include "Counter.h"
#include "tally.h"

#include <stdlib.h>
#include <string.h>

struct counter {
    struct item item;
    Counter smaller, larger;
};

Counter CounterNew(void) {
    return calloc(1, sizeof(struct counter));
}

void CounterFree(Counter c) {
    if (c != NULL) {
        CounterFree(c->smaller);
        CounterFree(c->larger);
        free(c);
    }
}

// An entry of frequency 0 stands for an empty subtree.
static Counter find(Counter c, char *character) {
    for (int order; c->item.freq > 0 && (order = strcmp(character, c->item.character)) != 0;) {
        c = order < 0 ? c->smaller : c->larger;
    }
    return c;
}

void CounterAdd(Counter c, char *character) {
    TALLY();
    c = find(c, character);
    if (c->item.freq++ == 0) {
        memcpy(c->item.character, character, strlen(character));
        c->smaller = CounterNew();
        c->larger = CounterNew();
    }
}

int CounterNumItems(Counter c) {
    return c->item.freq == 0 ? 0 : 1 + CounterNumItems(c->smaller) + CounterNumItems(c->larger);
}

int CounterGet(Counter c, char *character) {
    return find(c, character)->item.freq;
}

static struct item *list(Counter c, struct item *next) {
    if (c->item.freq == 0) {
        return next;
    }
    next = list(c->larger, next);
    *next = c->item;
    return list(c->smaller, next + 1);
}

struct item *CounterItems(Counter c, int *numItems) {
    TALLY();
    *numItems = CounterNumItems(c);
    struct item *items = calloc((size_t)*numItems + 1, sizeof *items);
    list(c, items);
    return items;
}
