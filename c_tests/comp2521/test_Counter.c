#include "Counter.h"
#include "expect_exit.h"

static void a_new_counter_is_empty(void) {
    Counter c = CounterNew();
    EXPECT_EQ(0, CounterNumItems(c));
    EXPECT_EQ(0, CounterGet(c, "a"));
    CounterFree(c);
}

static void counts_copies_of_whole_characters(void) {
    char *characters[] = {"m", "è", "é", "\n", "🐶", "🐱", "日", "z", "a"};
    char buffer[MAX_CHARACTER_LEN + 1];
    int count = COUNT(characters), numItems = -1, seen = 0;
    Counter c = CounterNew();
    for (int round = 0; round < count; round++) {
        for (int i = round; i < count; i++) {
            snprintf(buffer, sizeof buffer, "%s", characters[i]);
            CounterAdd(c, buffer);
        }
    }
    EXPECT_EQ(count, CounterNumItems(c));
    EXPECT_EQ(0, CounterGet(c, "ê"));
    for (int i = 0; i < count; i++) {
        EXPECT_EQ(i + 1, CounterGet(c, characters[i]));
    }
    struct item *items = CounterItems(c, &numItems);
    CounterFree(c);
    EXPECT_EQ(count, numItems);
    for (int i = 0; i < count; i++) {
        EXPECT(items[i].freq >= 1 && items[i].freq <= count);
        EXPECT_TEXT(characters[items[i].freq - 1], items[i].character);
        seen |= 1 << items[i].freq;
    }
    EXPECT_EQ(count, __builtin_popcount((unsigned)seen));
    free(items);
}

#ifndef HANDOUT_ONLY
static void an_empty_array_can_be_freed_and_null_is_harmless(void) {
    int numItems = -1;
    Counter c = CounterNew();
    CounterAdd(c, NULL);
    CounterAdd(NULL, "a");
    free(CounterItems(c, &numItems));
    free(CounterItems(NULL, NULL));
    EXPECT_EQ(0, numItems + CounterNumItems(NULL) + CounterGet(NULL, "a") + CounterGet(c, NULL));
    CounterFree(c);
    CounterFree(NULL);
}

static void a_string_is_not_a_character(void) {
    static Counter c;
    c = CounterNew();
    EXPECT_EXIT("\"hello\" is longer than a character's 4 bytes", CounterAdd(c, "hello"));
    CounterFree(c);
}
#endif

int main(void) {
    RUN(a_new_counter_is_empty);
    RUN(counts_copies_of_whole_characters);
#ifndef HANDOUT_ONLY
    RUN(an_empty_array_can_be_freed_and_null_is_harmless);
    RUN(a_string_is_not_a_character);
#endif
    return 0;
}
