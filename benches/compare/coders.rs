//! The coders that work in memory. Each builds its own histogram and tables on every call.

use std::ffi::{CStr, c_int, c_uint, c_void};
use std::mem::MaybeUninit;
use std::ptr::null_mut;
use zstd_sys as _;

pub trait Coder {
    fn name(&self) -> String;
    /// Called before each turn, outside the timing.
    fn prepare(&self) {}
    /// Returns the size of the output.
    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize;
    /// Fills all of `output`.
    fn decode(&self, input: &[u8], output: &mut [u8]);
}

type BufferCall = unsafe extern "C" fn(c_uint, *const u8, usize, *mut u8, usize, *mut usize) -> c_int;

/// build/libhuffman.so, so that the code measured is the code shipped.
pub struct Ours {
    path: &'static str,
    threads: usize,
    calls: [BufferCall; 2],
}

impl Ours {
    pub fn new(path: &'static str, threads: usize) -> Self {
        // SAFETY: the library is ours, and huffman_codec.h gives these functions this signature.
        let load = |name: &CStr| unsafe {
            let library = libc::dlopen(c"build/libhuffman.so".as_ptr(), libc::RTLD_NOW);
            assert!(!library.is_null(), "run `make` first");
            std::mem::transmute::<*mut c_void, Option<BufferCall>>(libc::dlsym(library, name.as_ptr()))
                .unwrap()
        };
        Self { path, threads, calls: [c"huffman_compress", c"huffman_decompress"].map(load) }
    }

    fn call(call: BufferCall, input: &[u8], output: &mut [u8]) -> usize {
        let mut size = 0;
        // SAFETY: the lengths are the slices' own.
        let status =
            unsafe { call(0, input.as_ptr(), input.len(), output.as_mut_ptr(), output.len(), &mut size) };
        assert_eq!(status, 0);
        size
    }
}

impl Coder for Ours {
    fn name(&self) -> String {
        if self.threads == 1 { self.path.into() } else { format!("{} threads", self.threads) }
    }

    fn prepare(&self) {
        // SAFETY: the benchmark has one thread between calls.
        unsafe {
            std::env::set_var("HUFFMAN_CPU", self.path);
            std::env::set_var("HUFFMAN_THREADS", self.threads.to_string());
        }
    }

    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        Self::call(self.calls[0], input, output)
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) {
        Self::call(self.calls[1], input, output);
    }
}

/// zstd's Huffman coder, with four streams and its assembly loop. Each block follows its size.
pub struct Huff0;

const BLOCK: usize = 128 << 10;
const WORKSPACE: usize = 8704;
/// The size that stands for a block stored as it is.
const RAW: usize = 0;
/// The size that stands for one byte repeated.
const ONE_SYMBOL: usize = 1;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        dst: *mut u8,
        capacity: usize,
        src: *const u8,
        size: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_size: usize,
        table: *mut c_void,
        repeat: *mut c_void,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut u8,
        size: usize,
        src: *const u8,
        compressed: usize,
        workspace: *mut u64,
        workspace_size: usize,
        flags: c_int,
    ) -> usize;
}

fn huff0_flags() -> c_int {
    // The BMI2 flag is what turns the assembly loop on.
    (huffman::kernel::Path::available().count() > 1).into()
}

impl Coder for Huff0 {
    fn name(&self) -> String {
        "huff0 4X".into()
    }

    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        let mut workspace = MaybeUninit::<[u64; WORKSPACE / 8]>::uninit();
        let mut at = 0;
        for block in input.chunks(BLOCK) {
            let (head, room) = output[at..].split_at_mut(4);
            // SAFETY: the lengths are the buffers' own.
            let size = unsafe {
                HUF_compress4X_repeat(
                    room.as_mut_ptr(),
                    room.len(),
                    block.as_ptr(),
                    block.len(),
                    255,
                    11,
                    workspace.as_mut_ptr().cast(),
                    WORKSPACE,
                    null_mut(),
                    null_mut(),
                    huff0_flags(),
                )
            };
            head.copy_from_slice(&u32::try_from(size).unwrap().to_le_bytes());
            if size == RAW {
                room[..block.len()].copy_from_slice(block);
            }
            at += 4 + if size == RAW { block.len() } else { size };
        }
        at
    }

    fn decode(&self, mut input: &[u8], output: &mut [u8]) {
        let mut workspace = MaybeUninit::<[u64; WORKSPACE / 8]>::uninit();
        let mut table = MaybeUninit::<[u32; 4097]>::uninit();
        for block in output.chunks_mut(BLOCK) {
            let size = u32::from_le_bytes(*input.first_chunk().unwrap()) as usize;
            let stored;
            (stored, input) = input[4..].split_at(if size == RAW { block.len() } else { size });
            match size {
                RAW => block.copy_from_slice(stored),
                ONE_SYMBOL => block.fill(stored[0]),
                // SAFETY: the lengths are the buffers' own, and the table's first word gives its size.
                _ => unsafe {
                    let table = table.as_mut_ptr().cast::<u32>();
                    table.write(12 * 0x0100_0001);
                    HUF_decompress4X_hufOnly_wksp(
                        table,
                        block.as_mut_ptr(),
                        block.len(),
                        stored.as_ptr(),
                        size,
                        workspace.as_mut_ptr().cast(),
                        WORKSPACE,
                        huff0_flags(),
                    );
                },
            }
        }
    }
}

/// zlib with Z_HUFFMAN_ONLY, as a raw stream without a checksum.
pub struct Zlib;

impl Zlib {
    /// Runs `code` on a stream from `input` to `output`, and returns the size of the output.
    fn with_stream(input: &[u8], output: &mut [u8], code: impl FnOnce(libz_sys::z_streamp, c_int)) -> usize {
        let mut stream = MaybeUninit::<libz_sys::z_stream>::zeroed();
        let stream = stream.as_mut_ptr();
        // SAFETY: the fields are reached through a raw pointer, since zlib wants the rest zeroed.
        unsafe {
            ((*stream).next_in, (*stream).avail_in) = (input.as_ptr().cast_mut(), input.len() as c_uint);
            ((*stream).next_out, (*stream).avail_out) = (output.as_mut_ptr(), output.len() as c_uint);
            code(stream, size_of::<libz_sys::z_stream>() as c_int);
            output.len() - (*stream).avail_out as usize
        }
    }
}

impl Coder for Zlib {
    fn name(&self) -> String {
        "zlib".into()
    }

    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        use libz_sys::*;
        // SAFETY: the stream is set up, used and ended as zlib.h says.
        Self::with_stream(input, output, |stream, size| unsafe {
            assert_eq!(
                deflateInit2_(stream, 1, Z_DEFLATED, -15, 8, Z_HUFFMAN_ONLY, zlibVersion(), size),
                Z_OK
            );
            assert_eq!((deflate(stream, Z_FINISH), deflateEnd(stream)), (Z_STREAM_END, Z_OK));
        })
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) {
        use libz_sys::*;
        // SAFETY: the stream is set up, used and ended as zlib.h says.
        Self::with_stream(input, output, |stream, size| unsafe {
            assert_eq!(inflateInit2_(stream, -15, zlibVersion(), size), Z_OK);
            assert_eq!((inflate(stream, Z_FINISH), inflateEnd(stream)), (Z_STREAM_END, Z_OK));
        });
    }
}

pub struct Memcpy;

impl Coder for Memcpy {
    fn name(&self) -> String {
        "memcpy".into()
    }

    fn encode(&self, input: &[u8], output: &mut [u8]) -> usize {
        output[..input.len()].copy_from_slice(input);
        input.len()
    }

    fn decode(&self, input: &[u8], output: &mut [u8]) {
        output.copy_from_slice(input);
    }
}
