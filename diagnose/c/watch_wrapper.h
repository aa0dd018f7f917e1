// What a wrapper of a function needs. wrappers.rs puts this text among the course's headers, so it
// includes nothing.
#ifndef WATCH_WRAPPER_H
#define WATCH_WRAPPER_H

struct watch_function {
    const char *name;
    // How many bits a call appends to the output, if the course says so.
    unsigned long bits;
    struct watch_count *count;
};

// What a pointer argument points to. Its size is 0 if that is not known.
struct watch_object {
    const void *start;
    unsigned long size;
};

struct watch_call {
    struct watch_function *function;
    const void *caller;
    // The arguments, and then the result.
    const void *values;
    unsigned long values_size;
    const struct watch_object *objects;
    unsigned long object_count;
    // The runtime sets the rest. The serial number is 0 if the call is not logged.
    unsigned long serial;
    unsigned long output_size;
};

// If this is 0, a wrapper only passes the call on.
extern int watch_wants_calls;
void watch_enter(struct watch_call *call);
void watch_leave(struct watch_call *call);

#endif
