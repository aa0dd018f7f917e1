//! pq.h

use super::fatal::{given_null, state};
use super::node::Node;
use crate::capi::boundary::console::{die, die_of, print};
use crate::capi::boundary::linking::{functions, is_replaced};
use crate::capi::boundary::opaque::Private;
use crate::tree::heap::Heap;

/// A queue that gives out the tree with the lowest weight first. Among equal weights, the root with
/// the lowest symbol is first, and among equal symbols, the tree that was added first.
pub struct PriorityQueue {}

#[derive(Default)]
struct Queue {
    heap: Heap<(u32, u8, u64), *mut Node>,
    arrivals: u64,
}

impl Private for Queue {
    type Handle = PriorityQueue;
    const TAG: [u8; 8] = *b"huff:hq\xfe";
    const MODULE: &str = "pq.c";
}

mod linked {
    super::functions! {
        "hc__";
        fn node_print_tree(tree: *mut super::Node);
    }
}

/// Makes an empty queue with no size limit. Returns NULL if there is no memory.
#[unsafe(export_name = "hc__pq_create")]
pub extern "C" fn pq_create() -> *mut PriorityQueue {
    if is_replaced!("hc__", enqueue) && !is_replaced!("hc__", pq_create) {
        Queue::die_without("pq_create");
    }
    Queue::default().into_handle()
}

/// Frees the queue and sets *q to NULL. It does not free any trees that are still in the queue.
#[unsafe(export_name = "hc__pq_free")]
pub unsafe extern "C" fn pq_free(q: Option<&mut *mut PriorityQueue>) {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    unsafe { Queue::destroy("pq_free", q) };
}

/// Returns whether the queue holds no trees.
#[unsafe(export_name = "hc__pq_is_empty")]
pub unsafe extern "C" fn pq_is_empty(q: *mut PriorityQueue) -> bool {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    unsafe { state::<Queue>("pq_is_empty", q) }.heap.is_empty()
}

/// Returns whether the queue holds exactly one tree.
#[unsafe(export_name = "hc__pq_size_is_1")]
pub unsafe extern "C" fn pq_size_is_1(q: *mut PriorityQueue) -> bool {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    unsafe { state::<Queue>("pq_size_is_1", q) }.heap.len() == 1
}

/// Adds a tree. Its place depends on the weight and the symbol that its root has now.
#[unsafe(export_name = "hc__enqueue")]
pub unsafe extern "C" fn enqueue(q: *mut PriorityQueue, tree: *mut Node) {
    // SAFETY: by the C contract, each is NULL or what its type says.
    let (queue, root) = unsafe { (state::<Queue>("enqueue", q), tree.as_ref()) };
    let root = root.unwrap_or_else(|| given_null("enqueue"));
    queue.arrivals += 1;
    queue
        .heap
        .push((root.weight, root.symbol, queue.arrivals), tree)
        .unwrap_or_else(|error| die_of("enqueue: ", error));
}

/// Removes and returns the first tree. If the queue is empty, it prints one line and exits with
/// status 1.
#[unsafe(export_name = "hc__dequeue")]
pub unsafe extern "C" fn dequeue(q: *mut PriorityQueue) -> *mut Node {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    let first = unsafe { state::<Queue>("dequeue", q) }.heap.pop();
    first.unwrap_or_else(|| die(&["attempting to dequeue from empty queue"])).1
}

/// Prints the trees on stdout in the order that dequeue would give them. A line of = comes before
/// the first and after the last, and a line of - separates each from the next.
#[unsafe(export_name = "hc__pq_print")]
pub unsafe extern "C" fn pq_print(q: *mut PriorityQueue) {
    let rule = |stroke: &str| print(&(stroke.repeat(45) + "\n"));
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    let copy = unsafe { state::<Queue>("pq_print", q) }.heap.try_clone();
    let mut heap = copy.unwrap_or_else(|error| die_of("pq_print: ", error));
    rule("=");
    while let Some((_, tree)) = heap.pop() {
        // SAFETY: by the C contract, the trees in a queue are live.
        unsafe { linked::node_print_tree(tree) };
        rule(if heap.is_empty() { "=" } else { "-" });
    }
}
