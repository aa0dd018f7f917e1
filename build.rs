//! Generates the C headers into `OUT_DIR/include`. `make headers` copies them to include/.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=src/capi");
    // The tests hand this to the cc crate.
    println!("cargo::rustc-env=TARGET={}", std::env::var("TARGET")?);
    #[cfg(feature = "headers")]
    headers::generate_all()?;
    Ok(())
}

#[cfg(feature = "headers")]
mod headers {
    use cbindgen::{Builder, Config, DocumentationStyle, Language, Style};
    use std::error::Error;
    use std::path::{Path, PathBuf};
    use std::{env, fs};

    /// One header, and what cbindgen cannot learn from its source file.
    #[derive(Clone, Copy)]
    struct Header {
        /// The path below include/.
        name: &'static str,
        summary: &'static str,
        /// Includes as C writes them: a name in angle brackets is a system header.
        includes: &'static [&'static str],
        /// Types that no function of the header mentions.
        extra_types: &'static [&'static str],
        preamble: Option<&'static str>,
        /// The include guard, where the course's does not follow from the name.
        guard: Option<&'static str>,
        /// Files below src/capi, in place of the one with the header's name in its edition's folder.
        sources: &'static [&'static str],
        /// Functions of those files that this header lacks.
        without: &'static [&'static str],
    }

    const fn header(name: &'static str, summary: &'static str, includes: &'static [&'static str]) -> Header {
        Header {
            name,
            summary,
            includes,
            extra_types: &[],
            preamble: None,
            guard: None,
            sources: &[],
            without: &[],
        }
    }

    /// For each folder of include/: its folder below src/capi, its guards' two ends, and its structs' style.
    const EDITIONS: [(&str, &str, [&str; 2], Style); 4] = [
        ("", "cse13s", ["__", "_H__"], Style::Both),
        ("hc", "cse13s_hc", ["_", "_H"], Style::Both),
        ("comp2521", "comp2521", ["", "_H"], Style::Tag),
        ("comp2521-23t3", "comp2521/term_23t3", ["", "_H"], Style::Tag),
    ];

    const MAGIC: &str = "\
// The first field of a compressed file. Define it first for another edition's.
#ifndef MAGIC
#define MAGIC 0xDEADBEEF
#endif";

    const CODEC_RULES: &str = concat!(
        "
#define HUFFMAN_VERSION \"",
        env!("CARGO_PKG_VERSION"),
        "\"

// The bulk calls share io.h's state: they add to its counters, and belong to its one thread.
// The calls that take a HuffmanFormat share nothing, and any threads may make them at once."
    );

    const HEADERS: &[Header] = &[
        Header { preamble: Some(MAGIC), ..header("defines", "CSE 13S: sizes and the magic number.", &[]) },
        Header {
            extra_types: &["Header"],
            ..header("header", "CSE 13S: the header of a compressed file.", &["<stdint.h>"])
        },
        header("node", "CSE 13S: the nodes of a Huffman tree.", &["<stdbool.h>", "<stdint.h>"]),
        header("pq", "CSE 13S: a priority queue of nodes.", &["node.h", "<stdbool.h>", "<stdint.h>"]),
        header("code", "CSE 13S: a code, as a stack of bits.", &["defines.h", "<stdbool.h>", "<stdint.h>"]),
        header(
            "io",
            "CSE 13S: bytes and bits on file descriptors, for one thread.",
            &["code.h", "<stdbool.h>", "<stdint.h>"],
        ),
        header("stack", "CSE 13S: a stack of nodes.", &["node.h", "<stdbool.h>", "<stdint.h>"]),
        header(
            "huffman",
            "CSE 13S: trees and their codes.",
            &["node.h", "code.h", "defines.h", "<stdint.h>"],
        ),
        Header {
            extra_types: &["HuffmanFormat", "HuffmanStyle"],
            preamble: Some(CODEC_RULES),
            sources: &["codec/huffman_codec"],
            ..header(
                "huffman_codec",
                "What the courses lack: fast calls on whole files, which report their errors.",
                &["code.h", "defines.h", "header.h", "node.h", "<stdbool.h>", "<stddef.h>", "<stdint.h>"],
            )
        },
        header("comp2521/character", "COMP2521: a character is a string of one to four bytes.", &[]),
        header("comp2521/Counter", "COMP2521: counts of characters.", &["character.h"]),
        header(
            "comp2521/File",
            "COMP2521: text files. An error prints one line and exits with 1.",
            &["<stdbool.h>", "character.h"],
        ),
        header(
            "comp2521/huffman",
            "COMP2521: Huffman coding of text. An error prints one line and exits with 1.",
            &[],
        ),
        Header {
            sources: &["codec/huffman_text"],
            ..header(
                "comp2521/huffman_text",
                "COMP2521's .tree and .enc files, with errors as statuses.",
                &["../huffman_codec.h", "huffman.h"],
            )
        },
        Header {
            guard: Some("_BIT_READER"),
            ..header("hc/bitreader", "CSE 13S from 2023: reading bits.", &["<inttypes.h>", "<stdbool.h>"])
        },
        Header {
            guard: Some("_BIT_WRITER"),
            ..header("hc/bitwriter", "CSE 13S from 2023: writing bits.", &["<inttypes.h>"])
        },
        header("hc/node", "CSE 13S from 2023: the nodes of a Huffman tree.", &["<inttypes.h>"]),
        header(
            "hc/pq",
            "CSE 13S from 2023: a priority queue of trees.",
            &["node.h", "<assert.h>", "<inttypes.h>", "<stdbool.h>", "<stdlib.h>"],
        ),
        header("comp2521-23t3/Counter", "COMP2521 23T3: counts of tokens.", &[]),
        Header {
            sources: &["comp2521/file", "comp2521/term_23t3/file"],
            without: &["FileReadCharacter"],
            ..header(
                "comp2521-23t3/File",
                "COMP2521 23T3: text files. An error prints one line and exits with 1.",
                &["<stdbool.h>"],
            )
        },
        header(
            "comp2521-23t3/huffman",
            "COMP2521 23T3: Huffman coding of text. An error prints one line and exits with 1.",
            &[],
        ),
    ];

    impl Header {
        fn config(&self, guard: String, style: Style) -> Config {
            let (system, local): (Vec<&str>, Vec<&str>) =
                self.includes.iter().partition(|name| name.starts_with('<'));
            let mut config = Config {
                language: Language::C,
                cpp_compat: true,
                style,
                header: Some(format!(
                    "// {}\n// Generated by cbindgen: edit src/capi and run `make headers`.",
                    self.summary
                )),
                include_guard: Some(guard),
                no_includes: true,
                sys_includes: system.iter().map(|name| name.trim_matches(['<', '>']).into()).collect(),
                includes: local.into_iter().map(String::from).collect(),
                after_includes: self.preamble.map(String::from),
                documentation_style: DocumentationStyle::C99,
                usize_is_size_t: true,
                tab_width: 4,
                ..Config::default()
            };
            config.enumeration.rename_variants = cbindgen::RenameRule::QualifiedScreamingSnakeCase;
            config.export.include = self.extra_types.iter().copied().map(String::from).collect();
            config.export.exclude = self.without.iter().copied().map(String::from).collect();
            config.export.rename.insert("FormatArgument".into(), "HuffmanFormat".into());
            config.export.rename.insert("StyleArgument".into(), "HuffmanStyle".into());
            if self.name.ends_with("huffman_text") {
                config.export.rename.insert("huffmanTree".into(), "struct huffmanTree".into());
            }
            config
        }

        fn generate(&self) -> Result<String, Box<dyn Error>> {
            let (folder, stem) = self.name.split_once('/').unwrap_or(("", self.name));
            let (_, module, [start, end], style) =
                EDITIONS.into_iter().find(|edition| edition.0 == folder).ok_or("no such edition")?;
            let guard =
                self.guard.map_or_else(|| format!("{start}{}{end}", stem.to_uppercase()), String::from);
            let own = format!("{module}/{}", stem.to_lowercase());
            let sources = if self.sources.is_empty() { &[&own[..]] } else { self.sources };
            let builder = Builder::new().with_config(self.config(guard, style));
            let mut text = Vec::new();
            sources
                .iter()
                .fold(builder, |builder, source| builder.with_src(format!("src/capi/{source}.rs")))
                .generate()?
                .write(&mut text);
            // package/link.sh takes the same prefix off the symbols.
            let prefix = format!("{}__", folder.replace('-', "_"));
            Ok(String::from_utf8(text)?
                .lines()
                .filter(|line| *line != "//")
                .map(|line| {
                    finish_line(
                        &if folder.is_empty() { line.into() } else { line.replace(&prefix, "") },
                        style,
                    )
                })
                .collect())
        }
    }

    /// Makes the changes that cbindgen has no setting for.
    fn finish_line(line: &str, style: Style) -> String {
        // C++ lacks the course's `[static N]` parameters.
        if let Some((before, rest)) = line.split_once("[static ")
            && let Some((_, after)) = rest.split_once(']')
        {
            return format!("#ifdef __cplusplus\n{before}[]{after}\n#else\n{line}\n#endif\n");
        }
        // Where every struct has a typedef, the course's prototypes use that and not the tag.
        if style == Style::Both && line.ends_with(");") {
            return line.replace("struct ", "") + "\n";
        }
        // A constant has the library's prefix, without its enum's name.
        line.replace("HUFFMAN_STATUS_", "HUFFMAN_").replace("HUFFMAN_FORMAT_", "HUFFMAN_") + "\n"
    }

    pub fn generate_all() -> Result<(), Box<dyn Error>> {
        let folder = PathBuf::from(env::var("OUT_DIR")?).join("include");
        for (edition, ..) in EDITIONS {
            fs::create_dir_all(folder.join(edition))?;
        }
        for header in HEADERS {
            fs::write(folder.join(Path::new(header.name).with_extension("h")), header.generate()?)?;
        }
        Ok(())
    }
}
