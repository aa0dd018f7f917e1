#include "pq.h"

#include <stdio.h>

// Students copy these structs from the hand-out, so their members keep their order.
typedef struct ListElement ListElement;

struct ListElement {
    Node *tree;
    ListElement *next;
};

struct PriorityQueue {
    ListElement *list;
};

PriorityQueue *pq_create(void) {
    return calloc(1, sizeof(PriorityQueue));
}

void pq_free(PriorityQueue **q) {
    if (*q == NULL) {
        return;
    }
    ListElement *element = (*q)->list;
    while (element != NULL) {
        ListElement *next = element->next;
        free(element);
        element = next;
    }
    free(*q);
    *q = NULL;
}

bool pq_is_empty(PriorityQueue *q) {
    return q->list == NULL;
}

bool pq_size_is_1(PriorityQueue *q) {
    return q->list != NULL && q->list->next == NULL;
}

static bool goes_before(const Node *one, const Node *other) {
    if (one->weight != other->weight) {
        return one->weight < other->weight;
    }
    return one->symbol < other->symbol;
}

void enqueue(PriorityQueue *q, Node *tree) {
    ListElement *element = malloc(sizeof *element);
    if (element == NULL) {
        perror("enqueue");
        exit(1);
    }
    ListElement **link = &q->list;
    while (*link != NULL && !goes_before(tree, (*link)->tree)) {
        link = &(*link)->next;
    }
    *element = (ListElement){.tree = tree, .next = *link};
    *link = element;
}

bool dequeue(PriorityQueue *q, Node **tree) {
    ListElement *first = q->list;
    if (first == NULL) {
        return false;
    }
    *tree = first->tree;
    q->list = first->next;
    free(first);
    return true;
}

static void print_rule(char mark) {
    for (int column = 0; column < 45; column++) {
        putchar(mark);
    }
    putchar('\n');
}

void pq_print(PriorityQueue *q) {
    for (ListElement *element = q->list; element != NULL; element = element->next) {
        print_rule(element == q->list ? '=' : '-');
        node_print_tree(element->tree, '<', 2);
    }
    print_rule('=');
}
