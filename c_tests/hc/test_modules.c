// What libhuffman-hc promises beyond the hand-out.
#include "../check.h"
#include "bitreader.h"
#include "bitwriter.h"
#include "pq.h"

#include <stddef.h>

#define RULE(stroke) stroke stroke stroke stroke stroke stroke stroke stroke stroke "\n"

static void a_node_has_the_courses_layout(void) {
    EXPECT(sizeof(Node) == 40 && offsetof(Node, weight) == 4 && offsetof(Node, code) == 8);
    EXPECT(offsetof(Node, code_length) == 16 && offsetof(Node, right) == 32);
}

static void trees_and_queues_print_as_the_references_do(void) {
    Node *root = node_create(0, 2), *leaf = node_create('~', 3);
    root->left = node_create(0, 1);
    root->right = node_create('b', 1);
    PriorityQueue *q = pq_create();
    redirect(STDOUT_FILENO, "printed");
    pq_print(q);
    node_print_tree(NULL);
    enqueue(q, leaf);
    enqueue(q, root);
    pq_print(q);
    EXPECT_PRINTED(RULE("=====") RULE(
        "=====") "     /weight = 1, symbol = 'b'\n  <weight = 2\n     \\weight = 1, symbol = "
                 "0x00\n" RULE("-----") "  <weight = 3, symbol = '~'\n" RULE("====="));
    pq_free(&q);
    node_free(&root);
    node_free(&leaf);
}

static void a_tree_of_any_depth_is_freed(void) {
    Node *root = NULL;
    for (int i = 0; i < 200000; i++) {
        Node *parent = node_create(0, 0);
        *(i % 1000 < 900 ? &parent->left : &parent->right) = root;
        root = parent;
    }
    node_free(&root);
    EXPECT(root == NULL);
}

static void any_mix_of_widths_is_read_back(void) {
    static uint32_t values[20000];
    BitWriter *writer = bit_write_open("bits");
    for (size_t i = 0; i < COUNT(values); i++) {
        values[i] = next_random() * 2 + 1;
        bit_write_bit(writer, (uint8_t)(values[i] >> 1));
        bit_write_uint32(writer, values[i]);
        bit_write_uint16(writer, (uint16_t)values[i]);
        bit_write_uint8(writer, (uint8_t)values[i]);
    }
    bit_write_close(&writer);
    BitReader *reader = bit_read_open("bits");
    for (size_t i = 0; i < COUNT(values); i++) {
        EXPECT_EQ(values[i] >> 1 & 1, bit_read_bit(reader));
        EXPECT_EQ(values[i], bit_read_uint32(reader));
        EXPECT_EQ((uint16_t)values[i], bit_read_uint16(reader));
        EXPECT_EQ((uint8_t)values[i], bit_read_uint8(reader));
    }
    bit_read_close(&reader);
}

static BitReader *reader;
static BitWriter *writer;
static PriorityQueue *queue;
static int failure;

static void fail_in_one_way(void) {
    redirect(STDERR_FILENO, "errors");
    reader = bit_read_open(failure == 0 ? "/dev/null" : ".");
    writer = bit_write_open("/dev/full");
    queue = pq_create();
    if (failure < 2) {
        bit_read_bit(reader);
    } else if (failure < 4) {
        for (int i = 0; i < (failure == 2 ? 100000 : 1); i++) {
            bit_write_uint32(writer, 0);
        }
        bit_write_close(&writer);
    }
    dequeue(failure == 4 ? queue : NULL);
}

static void a_failure_is_one_line_and_status_1(void) {
    const char *lines[] = {"dehuff: unexpected end-of-file while calling bit_read_bit()\n",
                           "error reading file: Is a directory\n",
                           "error writing file: No space left on device\n",
                           "error closing file: No space left on device\n",
                           "attempting to dequeue from empty queue\n",
                           "libhuffman: dequeue was given NULL\n"};
    for (; failure < (int)COUNT(lines); failure++) {
        EXPECT_EQ(1, exit_status_of(fail_in_one_way));
        EXPECT_FILE("errors", lines[failure], strlen(lines[failure]));
    }
}

static void forget_to_close(void) {
    writer = bit_write_open("unclosed");
    bit_write_uint16(writer, 'a' | 'b' << 8);
}

static void whole_bytes_reach_a_file_that_is_never_closed(void) {
    EXPECT_EQ(0, exit_status_of(forget_to_close));
    EXPECT_FILE("unclosed", "ab", 2);
}

int main(void) {
    RUN(a_node_has_the_courses_layout);
    RUN(trees_and_queues_print_as_the_references_do);
    RUN(a_tree_of_any_depth_is_freed);
    RUN(any_mix_of_widths_is_read_back);
    RUN(a_failure_is_one_line_and_status_1);
    RUN(whole_bytes_reach_a_file_that_is_never_closed);
    return 0;
}
