#include "Counter.h"
#include "handout.h"
#include "term.h"
#include "twins.h"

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

CHECK(CounterNew_makes_a_counter, "CounterNew", ROUND_TRIP, "returns NULL") {
    calls("CounterNew");
    want_pointer("a counter", CounterNew());
}

CHECK(CounterGet_sees_one_add, "CounterGet", ROUND_TRIP,
      "is not 1 for a " UNIT " that was added once") {
    want_count(counter_of("a"), "a", 1);
}

CHECK(CounterNumItems_sees_one_add, "CounterNumItems", ROUND_TRIP,
      "is not 1 after one CounterAdd") {
    want_number("CounterNumItems", 1, CounterNumItems(counter_of("a")));
}

// Adds the words. The items must then be these characters with these counts, in any order.
static void want_items(const char *words, int size, char *const characters[], const int counts[]) {
    int got_size = -1;
    struct item *items = CounterItems(counter_of(words), &got_size);
    if (got_size == -1) {
        expected("CounterItems to set *numItems to %d, and it did not set it", size);
    }
    want_number("the number of items from CounterItems", size, got_size);
    want_pointer("an array from CounterItems", items);
    for (int i = 0; i < size; i++) {
        int at = 0;
        while (at < size &&
               strncmp(items[at].character, characters[i], MAX_CHARACTER_LEN + 1) != 0) {
            at++;
        }
        if (at == size) {
            char listed[80] = "";
            for (int j = 0; j < size; j++) {
                snprintf(listed + strlen(listed), 10, " \"%.5s\"", items[j].character);
            }
            expected("CounterItems to list %s, and got%s", characters[i], listed);
        } else if (items[at].freq != counts[i]) {
            expected("the item of %s to have the freq %d, and got %d", characters[i], counts[i],
                     items[at].freq);
        }
    }
}

CHECK(CounterItems_sees_one_add, "CounterItems", ROUND_TRIP,
      "does not list the one " UNIT " that was added, with its count") {
    want_items("a", 1, (char *[]){"a"}, (int[]){1});
    want_items("a a", 1, (char *[]){"a"}, (int[]){2});
}

CHECK(CounterAdd_counts_each_occurrence, "CounterGet", ROUND_TRIP,
      "does not give the number of times that a " UNIT " was added",
      .after = "CounterGet_sees_one_add") {
    want_count(counter_of("a a"), "a", 2);
    want_count(counter_of("m a"), "a", 1);
    want_count(counter_of("m z"), "z", 1);
    want_count(counter_of("m a"), "m", 1);
    Counter c = counter_of("m a z a m a");
    want_count(c, "a", 3);
    want_count(c, "m", 2);
    want_count(c, "z", 1);
}

static Counter counter_of_twins(char *const pair[2]) {
    calls("CounterNew, and CounterAdd of %s and of %s", spelling_of(pair[0]).text,
          spelling_of(pair[1]).text);
    Counter c = new_counter();
    CounterAdd(c, pair[0]);
    CounterAdd(c, pair[1]);
    return c;
}

#define TWINS_HINT "Is each of a " UNIT "'s bytes stored and compared, just as it is?"

CHECK(CounterAdd_compares_whole_characters, "CounterAdd", ROUND_TRIP,
      "and CounterGet miscount " UNIT "s that have bytes in common",
      .after = "CounterAdd_counts_each_occurrence") {
    for (size_t i = 0; i < COUNT(twins); i++) {
        Counter c = counter_of_twins(twins[i]);
        suspect(CounterGet(c, twins[i][0]) == 2, NULL, "and CounterGet take two " UNIT "s for one",
                TWINS_HINT);
        want_count(c, twins[i][0], 1);
        want_count(c, twins[i][1], 1);
    }
}

CHECK(CounterAdd_copies_the_character, "CounterAdd", ROUND_TRIP,
      "and CounterGet lose a " UNIT " when the caller reuses its buffer",
      "Does the counter keep the caller's string, or a copy of it?",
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
      .after =
          "CounterItems_sees_one_add CounterAdd_counts_each_occurrence "
          "CounterAdd_compares_whole_characters") {
    char *characters[] = {"m", "a", "z", "🐶"};
    want_items("m a", 2, characters, (int[]){1, 1});
    want_items("a m", 2, characters, (int[]){1, 1});
    want_items("m a z", 3, characters, (int[]){1, 1, 1});
    want_items("m a z 🐶 m a z m a m", 4, characters, (int[]){4, 3, 2, 1});
}

CHECK(CounterNumItems_counts_distinct_characters, "CounterNumItems", ROUND_TRIP,
      "does not give the number of distinct " UNIT "s",
      .after = "CounterNumItems_sees_one_add CounterAdd_counts_each_occurrence") {
    want_number("CounterNumItems", 1, CounterNumItems(counter_of("a a")));
    want_number("CounterNumItems", 2, CounterNumItems(counter_of("m a")));
    want_number("CounterNumItems", 2, CounterNumItems(counter_of("m z")));
    want_number("CounterNumItems", 3, CounterNumItems(counter_of("m a z a m a")));
}

CHECK(CounterNumItems_tells_twins_apart, "CounterAdd", ROUND_TRIP,
      "and CounterNumItems miscount " UNIT "s that have bytes in common",
      .after = "CounterNumItems_counts_distinct_characters CounterAdd_compares_whole_characters") {
    for (size_t i = 0; i < COUNT(twins); i++) {
        int size = CounterNumItems(counter_of_twins(twins[i]));
        suspect(size == 1, NULL, "and CounterNumItems take two " UNIT "s for one", TWINS_HINT);
        want_number("CounterNumItems", 2, size);
    }
}

CHECK(a_new_counter_is_empty, "CounterNumItems", HANDOUT, "is not 0 for a new counter",
      .after = "CounterNumItems_counts_distinct_characters") {
    calls("CounterNew");
    int size = CounterNumItems(new_counter());
    suspect(size == 1, NULL, NULL,
            "Does CounterNew make a node to stand for an empty tree, and is that node counted?");
    want_number("CounterNumItems", 0, size);
}

CHECK(a_new_counter_lists_nothing, "CounterItems", HANDOUT,
      "does not give 0 items for a new counter",
      .after = "a_new_counter_is_empty CounterItems_lists_every_item") {
    int size = -1;
    calls("CounterNew and CounterItems");
    free(CounterItems(new_counter(), &size));
    if (size == -1) {
        expected("*numItems to be 0, and it did not set *numItems");
    }
    want_number("the number of items", 0, size);
}

CHECK(CounterGet_gives_0_for_the_absent, "CounterGet", HANDOUT,
      "is not 0 for a " UNIT " that was never added") {
    calls("CounterNew");
    want_count(new_counter(), "a", 0);
    want_count(counter_of("m a z"), "b", 0);
}

CHECK(CounterFree_frees_a_new_counter, "CounterFree", LEAK, NULL) {
    calls("CounterNew and CounterFree");
    CounterFree(new_counter());
}

CHECK(CounterFree_frees_everything, "CounterFree", LEAK, NULL,
      .after = "CounterFree_frees_a_new_counter") {
    char *characters[] = {"m", "a", "z", "a", "é"};
    calls("CounterNew, CounterAdd of m a z a é, and CounterFree");
    Counter c = new_counter();
    for (size_t i = 0; i < COUNT(characters); i++) {
        CounterAdd(c, characters[i]);
    }
    CounterFree(c);
}

CHECK(CounterItems_allocates_only_the_array, "CounterItems", LEAK, NULL,
      .after = "CounterFree_frees_everything " AFTER_COPYING) {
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
