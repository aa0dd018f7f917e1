//! Random sequences of calls on the C interfaces, against simple models.

use crate::support::seeded;
use huffman::capi::comp2521::counter::{
    CounterAdd, CounterFree, CounterGet, CounterItems, CounterNew, CounterNumItems,
};
use huffman::capi::cse13s::code::{self, Code};
use huffman::capi::cse13s::node::{Node, node_create, node_delete};
use huffman::capi::cse13s::{pq, stack};
use huffman::format::comp2521::{character::Character, counter::Counter};
use proptest::collection::vec;
use proptest::prelude::*;
use std::collections::BTreeMap;
use std::ffi::{CStr, CString};
use std::mem::MaybeUninit;

/// The value that `call` passes back, if it returns true.
fn taken<T>(call: impl FnOnce(Option<&mut MaybeUninit<T>>) -> bool) -> Option<T> {
    let mut value = MaybeUninit::uninit();
    // SAFETY: these functions store a value whenever they return true.
    call(Some(&mut value)).then(|| unsafe { value.assume_init() })
}

/// Each `Some` adds a node of that frequency, and each `None` takes one out.
fn calls() -> impl Strategy<Value = Vec<Option<u64>>> {
    vec(prop_oneof![2 => (0..6u64).prop_map(Some), 1 => any::<u64>().prop_map(Some), 2 => Just(None)], 0..200)
}

fn with_nodes(calls: &[Option<u64>], test: impl FnOnce(&[Option<*mut Node>])) {
    let mut nodes: Vec<_> =
        calls.iter().map(|call| call.map(|frequency| node_create(0, frequency))).collect();
    test(&nodes);
    // SAFETY: each node is from `node_create`, and is freed once.
    nodes.iter_mut().for_each(|node| unsafe { node_delete(node.as_mut()) });
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_queue_gives_a_least_node(capacity in 0..30u32, calls in calls()) {
        // SAFETY: the queue and the nodes are live throughout.
        with_nodes(&calls, |nodes| unsafe {
            let (mut queue, mut model) = (pq::pq_create(capacity), Vec::new());
            for &call in nodes {
                let size = model.len() as u32;
                assert_eq!((pq::pq_size(queue), pq::pq_empty(queue)), (size, size == 0));
                assert_eq!(pq::pq_full(queue), size == capacity);
                if let Some(node) = call {
                    assert_eq!(pq::enqueue(queue, node), size < capacity);
                    model.extend((size < capacity).then_some(node));
                } else {
                    let least = taken(|out| pq::dequeue(queue, out));
                    assert_eq!(least.map(|node| (*node).frequency), model.iter().map(|&node| (*node).frequency).min());
                    model.retain(|&node| Some(node) != least);
                }
            }
            pq::pq_delete(Some(&mut queue));
        });
    }

    #[test]
    fn the_stack_is_a_bounded_vector(capacity in 0..30usize, calls in calls()) {
        // SAFETY: the stack is live throughout.
        with_nodes(&calls, |nodes| unsafe {
            let (mut pile, mut model) = (stack::stack_create(capacity as u32), Vec::new());
            for &call in nodes {
                match call {
                    Some(node) if model.len() == capacity => assert!(!stack::stack_push(pile, node)),
                    Some(node) => {
                        assert!(stack::stack_push(pile, node));
                        model.push(node);
                    }
                    None => assert_eq!(taken(|out| stack::stack_pop(pile, out)), model.pop()),
                }
                assert_eq!(stack::stack_size(pile) as usize, model.len());
                assert_eq!([stack::stack_empty(pile), stack::stack_full(pile)], [model.is_empty(), model.len() == capacity]);
            }
            stack::stack_delete(Some(&mut pile));
        });
    }

    #[test]
    fn a_code_is_an_array_of_bits_and_a_top(calls in vec((0..8, 0..300usize), 0..1500)) {
        let (mut c, mut bits, mut top) = (Code::default(), [false; 256], 0);
        for (call, at) in calls {
            match call {
                0 | 1 => {
                    let change = if call == 0 { code::code_clr_bit } else { code::code_set_bit };
                    prop_assert_eq!(change(Some(&mut c), at as u32), bits.get_mut(at).map(|bit| *bit = call == 1).is_some());
                }
                2 => {
                    let expected = (top > 0).then(|| { top -= 1; u8::from(std::mem::take(&mut bits[top])) });
                    prop_assert_eq!(taken(|out| code::code_pop_bit(Some(&mut c), out)), expected);
                }
                _ => {
                    let fits = bits.get_mut(top).map(|bit| { *bit = at % 3 != 0; top += 1 }).is_some();
                    prop_assert_eq!(code::code_push_bit(Some(&mut c), (at % 3) as u8), fits);
                }
            }
            prop_assert_eq!(code::code_get_bit(Some(&mut c), at as u32), bits.get(at) == Some(&true));
            prop_assert_eq!(code::code_size(Some(&mut c)) as usize, top);
            prop_assert_eq!([code::code_empty(Some(&mut c)), code::code_full(Some(&mut c))], [top == 0, top == 256]);
        }
    }

    #[test]
    fn the_counter_is_a_map(calls in vec((any::<bool>(), vec(prop_oneof![1..4u8, Just(0xe9)], 0..=4)), 0..400)) {
        let (counter, mut model) = (CounterNew(), BTreeMap::new());
        // SAFETY: the counter is live until the end, and each key is a C string.
        unsafe {
            for (add, key) in calls {
                let key = CString::new(key).unwrap();
                if add {
                    CounterAdd(counter, key.as_ptr().cast_mut());
                    *model.entry(key.clone()).or_insert(0) += 1;
                }
                prop_assert_eq!(CounterGet(counter, key.as_ptr().cast_mut()), model.get(&key).copied().unwrap_or(0));
                prop_assert_eq!(CounterNumItems(counter) as usize, model.len());
            }
            let mut count = MaybeUninit::uninit();
            let array = CounterItems(counter, Some(&mut count));
            let items = std::slice::from_raw_parts(array, count.assume_init() as usize);
            let listed: BTreeMap<_, _> = items.iter().map(|item| (CStr::from_ptr(item.character.as_ptr()).into(), item.freq)).collect();
            prop_assert_eq!((items.len(), listed), (model.len(), model));
            libc::free(array.cast());
            CounterFree(counter);
        }
    }
}

#[test]
fn sorted_input_leaves_the_counter_balanced() {
    let ascending: Vec<char> = ('\u{800}'..).take(1 << 15).collect();
    for input in [ascending.clone(), ascending.into_iter().rev().collect()] {
        let mut counter = Counter::default();
        input.iter().for_each(|character| {
            let key = Character::first_of(character.to_string().as_bytes()).unwrap();
            counter.add(&key, || Ok(key)).unwrap()
        });
        assert!((16..=30).contains(&counter.height()), "{}", counter.height());
    }
}
