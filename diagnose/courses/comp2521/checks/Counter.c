#include "Counter.h"
#include "term.h"
#include "handout.h"

static Counter new_counter(void) {
    Counter c = CounterNew();
    NEED(c != NULL);
    return c;
}

// Adds each of the words, which have spaces between them, from a string that is never changed.
static Counter counter_of(const char *words) {
    calls("CounterNew, and CounterAdd of: %s", words);
    Counter c = new_counter();
    char *copy = exact_copy(words, strlen(words) + 1);
    for (char *rest, *word = strtok_r(copy, " ", &rest); word; word = strtok_r(NULL, " ", &rest)) {
        CounterAdd(c, word);
    }
    return c;
}

static void want_count(Counter c, char *character, int count) {
    int got = CounterGet(c, character);
    if (got != count) {
        expected("CounterGet of %s to be %d, and got %d", character, count, got);
    }
}

CHECK(CounterNew_makes_a_counter, "CounterNew", ROUND_TRIP, "makes no counter", NULL) {
    calls("CounterNew");
    if (CounterNew() == NULL) {
        expected("a counter, and got NULL");
    }
}

CHECK(CounterAdd_counts_each_occurrence, "CounterGet", ROUND_TRIP, "miscounts",
      "A new " UNIT
      " starts at 1, and an old one goes up by 1. Do CounterAdd and CounterGet go "
      "the same way at each node?") {
    want_count(counter_of("a"), "a", 1);
    Counter c = counter_of("m a z a m a");
    want_count(c, "a", 3);
    want_count(c, "m", 2);
    want_count(c, "z", 1);
}

CHECK(CounterAdd_compares_whole_characters, "CounterAdd", ROUND_TRIP,
      "confuses " UNIT "s of several bytes",
      "A " UNIT " is a string, and can have several bytes. Is all of it compared and stored?",
      .after = "CounterAdd_counts_each_occurrence") {
    Counter c = counter_of("é è é 🐶 🐱");
    want_count(c, "é", 2);
    want_count(c, "è", 1);
    want_count(c, "🐶", 1);
}

CHECK(CounterAdd_copies_the_character, "CounterAdd", ROUND_TRIP, "keeps the caller's string",
      "The caller reuses its buffer, so the counter needs a copy.",
      .after = "CounterAdd_counts_each_occurrence") {
    char buffer[] = "a";
    calls("CounterAdd of a, then of b from the same buffer");
    Counter c = new_counter();
    CounterAdd(c, buffer);
    buffer[0] = 'b';
    CounterAdd(c, buffer);
    want_count(c, "a", 1);
}

CHECK(CounterItems_lists_every_item, "CounterItems", ROUND_TRIP,
      "does not list each " UNIT " once with its count",
      "The place in the array must carry on from one subtree to the next, and *numItems gets the "
      "total.",
      .after = "CounterAdd_counts_each_occurrence CounterAdd_compares_whole_characters") {
    const char *characters[] = {"🐶", "z", "a", "m"};
    int size = 0;
    struct item *items = CounterItems(counter_of("m a z 🐶 m a z m a m"), &size);
    want_number("the number of items from CounterItems", 4, size);
    for (int count = 1; count <= 4; count++) {
        int found = 0;
        for (int i = 0; items != NULL && i < size; i++) {
            found += items[i].freq == count &&
                     strncmp(items[i].character, characters[count - 1], MAX_CHARACTER_LEN + 1) == 0;
        }
        if (found != 1) {
            expected("one item of %s with the count %d, and got %d", characters[count - 1], count,
                     found);
        }
    }
    free(items);
}

CHECK(CounterNumItems_counts_distinct_characters, "CounterNumItems", ROUND_TRIP,
      "does not count the distinct " UNIT "s", "A " UNIT " that is added again is no new item.",
      .after = "CounterAdd_counts_each_occurrence") {
    want_number("CounterNumItems", 3, CounterNumItems(counter_of("m a z a m a")));
}

CHECK(a_new_counter_is_empty, "CounterNumItems", HANDOUT, "finds an item in a new counter",
      "If CounterNew makes a node to stand for an empty tree, is that node counted?",
      .after = "CounterNumItems_counts_distinct_characters") {
    calls("CounterNew");
    want_number("CounterNumItems", 0, CounterNumItems(new_counter()));
}

CHECK(a_new_counter_lists_nothing, "CounterItems", HANDOUT, "lists an item of a new counter",
      "If CounterNew makes a node to stand for an empty tree, is that node listed?",
      .after = "a_new_counter_is_empty CounterItems_lists_every_item") {
    int size = -1;
    calls("CounterNew and CounterItems");
    free(CounterItems(new_counter(), &size));
    suspect(size == -1, NULL, "does not set *numItems",
            "The caller's variable may hold anything before the call.");
    want_number("the number of items", 0, size);
}

CHECK(CounterGet_gives_0_for_the_absent, "CounterGet", HANDOUT,
      "does not give 0 for a " UNIT " that was never added",
      "The search can run off the bottom of the tree, or start in an empty one.") {
    calls("CounterNew");
    want_count(new_counter(), "a", 0);
    want_count(counter_of("m a z"), "b", 0);
}

CHECK(CounterFree_frees_everything, "CounterFree", LEAK, NULL,
      "Every node, every string that was copied and the counter itself each need a free.") {
    char *characters[] = {"m", "a", "z", "a", "é"};
    calls("CounterNew, CounterAdd of m a z a é, and CounterFree");
    Counter c = new_counter();
    for (size_t i = 0; i < COUNT(characters); i++) {
        CounterAdd(c, characters[i]);
    }
    CounterFree(c);
}

CHECK(CounterItems_allocates_only_the_array, "CounterItems", LEAK, NULL, .after = AFTER_COPYING) {
    int size = 0;
    calls("CounterAdd of a, CounterItems and CounterFree");
    Counter c = new_counter();
    CounterAdd(c, "a");
    struct item *items = CounterItems(c, &size);
    for (int i = 0; items != NULL && i < size; i++) {
        FREE_ITEM(items[i]);
    }
    free(items);
    CounterFree(c);
}
