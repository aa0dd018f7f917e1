//! Buffer to buffer, beside huff0, zlib and memcpy.

use crate::coders::{Coder, Huff0, Memcpy, Ours, Zlib};
use crate::inputs::{Input, LARGEST};
use crate::{best_of_turns, seconds};
use huffman::kernel::Path;

const SIZES: [(usize, &str); 4] =
    [(4 << 10, "4 KB"), (64 << 10, "64 KB"), (1 << 20, "1 MB"), (LARGEST, "32 MB")];
/// Small sizes use this many bytes of different pieces, so no branch predictor learns one piece.
const LEAST_TOTAL: usize = 2 << 20;

pub fn report(inputs: &[Input]) {
    let mut coders: Vec<Box<dyn Coder>> = vec![Box::new(Huff0)];
    coders.extend(Path::available().map(|path| Box::new(Ours::new(path.name(), 1)) as _));
    coders.extend([
        Box::new(Ours::new(Path::best().name(), 2)) as _,
        Box::new(Zlib) as _,
        Box::new(Memcpy) as _,
    ]);
    println!("\nIn memory, encode / decode: huff0 in MB/s, and the others' speeds as multiples of it\n");
    println!("{:18}{}", "", coders.iter().map(|coder| format!("{:>15}", coder.name())).collect::<String>());
    for (size, size_name) in SIZES {
        for input in inputs {
            let count = LEAST_TOTAL.div_ceil(size);
            let pieces: Vec<&[u8]> = input.bytes.chunks(size).step_by(LARGEST / size / count).collect();
            let best = time_pieces(&coders, &pieces);
            let [encode, decode] = best[0].map(|time| (count * size) as f64 / 1e6 / time);
            print!("{:11.11} {size_name:>6}{:>15}", input.name, format!("{encode:.0} / {decode:.0}"));
            for [encode, decode] in &best[1..] {
                print!("{:>15}", format!("{:.2} / {:.2}", best[0][0] / encode, best[0][1] / decode));
            }
            println!();
        }
    }
}

fn time_pieces(coders: &[Box<dyn Coder>], pieces: &[&[u8]]) -> Vec<[f64; 2]> {
    let size = pieces[0].len();
    let mut packed = vec![(vec![1; size + size / 8 + 1024], 0); pieces.len()];
    let mut restored = vec![vec![1; size]; pieces.len()];
    best_of_turns(coders, |coder| {
        coder.prepare();
        restored.iter_mut().for_each(|piece| piece.fill(0));
        let encode = seconds(|| {
            pieces.iter().zip(&mut packed).for_each(|(piece, (room, used))| *used = coder.encode(piece, room))
        });
        let decode = seconds(|| {
            packed
                .iter()
                .zip(&mut restored)
                .for_each(|((room, used), piece)| coder.decode(&room[..*used], piece))
        });
        assert!(restored == pieces, "{} gave wrong bytes", coder.name());
        [encode, decode]
    })
}
