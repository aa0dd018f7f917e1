//! pq.h

use super::node::Node;
use super::printing::print_nodes;
use crate::capi::boundary::linking::is_replaced;
use crate::capi::boundary::opaque::Private;
use crate::capi::boundary::pointers::pass_back;
use crate::tree::heap::Heap;
use std::mem::MaybeUninit;

/// A queue that gives out the node with the lowest frequency first. Nodes with equal frequencies
/// come out in the same order as in the course's reference program.
pub struct PriorityQueue {}

struct Queue {
    heap: Heap<u64, *mut Node>,
    capacity: u32,
}

impl Private for Queue {
    type Handle = PriorityQueue;
    const TAG: [u8; 8] = *b"huff:pq\xfe";
    const MODULE: &str = "pq.c";
}

impl Queue {
    fn is_full(&self) -> bool {
        self.heap.len() >= self.capacity as usize
    }
}

/// Makes an empty queue for up to capacity nodes. Returns NULL if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn pq_create(capacity: u32) -> *mut PriorityQueue {
    if is_replaced!("", enqueue) && !is_replaced!("", pq_create) {
        Queue::die_without("pq_create");
    }
    Queue { heap: Heap::new(), capacity }.into_handle()
}

/// Frees the queue and sets *q to NULL. It does not free any nodes that are still in the queue.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pq_delete(q: Option<&mut *mut PriorityQueue>) {
    // SAFETY: by the C contract, the queue is from `pq_create`.
    unsafe { Queue::destroy("pq_delete", q) };
}

/// Returns whether the queue holds no nodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pq_empty(q: *mut PriorityQueue) -> bool {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    let q = unsafe { Queue::open("pq_empty", q) };
    q.is_none_or(|queue| queue.heap.is_empty())
}

/// Returns whether the queue is at its capacity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pq_full(q: *mut PriorityQueue) -> bool {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    let q = unsafe { Queue::open("pq_full", q) };
    q.is_some_and(|queue| queue.is_full())
}

/// Returns the number of nodes in the queue.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pq_size(q: *mut PriorityQueue) -> u32 {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    let q = unsafe { Queue::open("pq_size", q) };
    q.map_or(0, |queue| queue.heap.len() as u32)
}

/// Adds a node. Its place depends on the frequency that it has now, and not on any later change.
/// Returns false if the queue is full.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn enqueue(q: *mut PriorityQueue, n: *mut Node) -> bool {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    let q = unsafe { Queue::open("enqueue", q) };
    // SAFETY: by the C contract, `n` is NULL or a node.
    let (Some(queue), Some(node)) = (q, unsafe { n.as_ref() }) else {
        return false;
    };
    !queue.is_full() && queue.heap.push(node.frequency, n).is_ok()
}

/// Removes the node with the lowest frequency, and stores it in *n. Returns false if the queue is
/// empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dequeue(q: *mut PriorityQueue, n: Option<&mut MaybeUninit<*mut Node>>) -> bool {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    let q = unsafe { Queue::open("dequeue", q) };
    let least = q.filter(|_| n.is_some()).and_then(|queue| queue.heap.pop());
    least.map(|(_, node)| pass_back(n, node)).is_some()
}

/// Prints the nodes on stdout in the order that dequeue would give them, in the form [('a', 3),
/// ('b', 4)] and with a newline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pq_print(q: *mut PriorityQueue) {
    // SAFETY: by the C contract, it is NULL or from `pq_create`.
    let q = unsafe { Queue::open("pq_print", q) };
    if let Some(Ok(mut heap)) = q.map(|queue| queue.heap.try_clone()) {
        // SAFETY: by the C contract, the nodes in a queue are live.
        unsafe { print_nodes(std::iter::from_fn(|| heap.pop().map(|(_, node)| node))) }
    }
}
