#include "Counter.h"
#include "expect_exit.h"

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

int main(void) {
    RUN(an_empty_array_can_be_freed_and_null_is_harmless);
    RUN(a_string_is_not_a_character);
    return 0;
}
