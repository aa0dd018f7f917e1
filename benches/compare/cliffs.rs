//! The streams that defeat guessing, beside one plain cursor.

use crate::coders::{Coder, Ours};
use crate::inputs::Input;
use crate::{best_of_turns, data, naive, seconds};
use huffman::kernel::Path;
use huffman::tree::{Node, Tree, build, postorder};

/// One lookup of 11 bits for each symbol, and a walk of the tree for the rest of a longer code.
fn plain_cursor(tree: &Tree<u8>, payload: &[u8], output: &mut [u8]) {
    let first_code = |window: usize| {
        (0..11).fold((tree.root(), 0), |(id, taken), at| match tree.nodes()[id] {
            Node::Branch(children) => (children[window >> at & 1], taken + 1),
            Node::Leaf(_) => (id, taken),
        })
    };
    let table: Vec<(usize, usize)> = (0..1 << 11).map(first_code).collect();
    let mut at = 0;
    for symbol in output {
        let word = u32::from_le_bytes(*payload[at / 8..].first_chunk().unwrap());
        let (mut id, taken) = table[(word >> (at % 8)) as usize % (1 << 11)];
        at += taken;
        *symbol = loop {
            match tree.nodes()[id] {
                Node::Leaf(symbol) => break symbol,
                Node::Branch(children) => {
                    (id, at) = (children[usize::from(payload[at / 8] >> (at % 8) & 1)], at + 1)
                }
            }
        };
    }
}

fn optimal_tree(text: &[u8]) -> Tree<u8> {
    let mut counts = [0; 256];
    text.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
    counts[0] += 1;
    build::by_insertion(&build::weights(&counts).unwrap()).unwrap()
}

pub fn report(_: &[Input]) {
    let every_byte: Vec<u8> = (0..=255).collect();
    let comb = || naive::shaped_tree(&every_byte, &mut |_| 1);
    // 127 codes of 7 bits, and two of 8 that are never used: a wrong guess stays wrong.
    let sevens = naive::shaped_tree(&every_byte[..129], &mut |count| count / 2);
    let unsynchronised: Vec<u8> = data::noise(8 << 20).iter().map(|byte| 2 * (byte % 2)).collect();
    let runs = data::runs(8 << 20);
    let cases = [
        ("long runs", optimal_tree(&runs), runs),
        ("never in step", sevens, unsynchronised),
        ("255 deep, any leaf", comb(), data::noise(1 << 19)),
        ("255 deep, deepest leaf", comb(), vec![255; 1 << 18]),
    ];
    println!("\nHard streams: one thread's decoding speed as a multiple of one plain cursor's\n");
    for (name, tree, text) in cases {
        let mut file = 0xDEAD_BEEF_u32.to_le_bytes().to_vec();
        file.extend([0, 3 * tree.leaf_count() as u16 - 1].map(u16::to_le_bytes).concat());
        file.extend((text.len() as u64).to_le_bytes());
        postorder::write(&tree, &mut file).unwrap();
        let payload_start = file.len();
        file.extend(naive::encode(&tree, &text).into_iter().chain([0; 4]));
        let mut output = vec![0; text.len()];
        let best = best_of_turns(&[None, Some(Ours::new(Path::best().name(), 1))], |ours| {
            output.fill(1);
            ours.iter().for_each(Coder::prepare);
            let time = seconds(|| match ours {
                Some(ours) => ours.decode(&file, &mut output),
                None => plain_cursor(&tree, &file[payload_start..], &mut output),
            });
            assert!(output == text);
            [time]
        });
        println!("{name:24}{:6.2}", best[0][0] / best[1][0]);
    }
}
