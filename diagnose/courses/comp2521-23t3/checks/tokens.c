// What 23T3 demands beyond the checks of the comp2521 folder.
#include "Counter.h"
#include "handout.h"

#define AFTER_COUNTING "CounterAdd_counts_each_occurrence CounterAdd_compares_whole_characters"

static Counter counter_with(char *token) {
    Counter c = CounterNew();
    NEED(c != NULL);
    CounterAdd(c, token);
    return c;
}

CHECK(CounterAdd_takes_a_token_of_any_length, "CounterAdd", HANDOUT,
      "and CounterGet miscount long tokens",
      "Does MAX_TOKEN_LEN, or any fixed size, limit what is stored or "
      "compared?",
      .after = AFTER_COUNTING) {
    static char first[301], second[301];
    memset(first, 'a', 300);
    memset(second, 'a', 300);
    second[299] = 'b';
    calls("CounterAdd of two tokens of 300 letters, which differ in the last");
    Counter c = counter_with(first);
    CounterAdd(c, second);
    want_number("CounterGet of the first", 1, CounterGet(c, first));
}

CHECK(CounterItems_copies_each_token, "CounterItems", ROUND_TRIP,
      "gives out the same string from two calls",
      "The caller frees each item's token. Whose string is it given?",
      .after = AFTER_COUNTING " CounterItems_lists_every_item") {
    int size = 0;
    calls("CounterAdd of a, and two calls of CounterItems");
    Counter c = counter_with((char[]){"a"});
    struct item *items = CounterItems(c, &size), *again = CounterItems(c, &size);
    NEED(items != NULL && again != NULL && size == 1);
    if (items[0].token == again[0].token) {
        expected("a new string from each call, and got the same one");
    }
}
