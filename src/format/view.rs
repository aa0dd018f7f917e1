//! The tree in a file, shown to a person: as a drawing, a table of codes or a Graphviz graph.

use super::comp2521::tree_file;
use super::label::Label;
use super::recognise::{self, FileType};
use super::{Format, cs246, cse13s, cse13s_hc, ece368};
use crate::error::{Error, Grow, Result, fail};
use crate::stream::{Sink, Source};
use crate::tree::ancestry::Ancestry;
use crate::tree::walk::{self, Shape, Step};
use crate::tree::{Node, Tree};

/// The ways to show a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Sideways, with the right subtree on top.
    Drawing,
    /// The header's fields, then each symbol with its length and code.
    Codes,
    /// Input for Graphviz.
    Dot,
}

type Field = (&'static str, String);

/// The most edges, summed over the leaves, that a drawing or a table of codes may spell out.
const MOST_EDGES: u64 = 50_000_000;

/// Shows the tree of the compressed file that `source` starts with.
pub fn show(format: Format, style: Style, source: Source, sink: &mut Sink) -> Result<()> {
    let (fields, tree) = recognise::reading(format.file_type(), source, |source| match format {
        Format::Cse13s(_) | Format::Cse13sHc => read_either_cse13s(format, source),
        Format::Cs246 => {
            let counts = cs246::read_counts(source)?;
            Ok((vec![("characters", counts.iter().sum::<u64>().to_string())], cs246::tree_for(&counts)?))
        }
        Format::Ece368 => {
            let (tree, _) = ece368::read_tree(source)?;
            Ok((vec![("leaves", tree.leaf_count().to_string())], Some(tree)))
        }
    })?;
    render(style, &fields, tree.as_ref(), sink)
}

/// Shows the tree in a COMP2521 `.tree` file.
pub fn show_tree_file(style: Style, source: Source, sink: &mut Sink) -> Result<()> {
    let tree = recognise::reading(FileType::Tree, source, tree_file::read)?;
    if style != Style::Dot {
        let ancestry = Ancestry::of(&tree)?;
        let edges: u64 = tree.leaves().map(|(_, id)| ancestry.depth(id) as u64).sum();
        if edges > MOST_EDGES {
            fail!(
                UnsupportedInput,
                "the tree is too deep to show: its codes have {edges} digits in all, and the limit is {MOST_EDGES}; use -f dot, which has none"
            );
        }
    }
    render(style, &[("leaves", tree.leaf_count().to_string())], Some(&tree), sink)
}

/// The course's two formats are told apart by their magic numbers.
fn read_either_cse13s(format: Format, source: &mut Source) -> Result<(Vec<Field>, Option<Tree<u8>>)> {
    let mut start = source.read(&mut Vec::new(), cse13s_hc::HEADER_SIZE)?.to_vec();
    if format == Format::Cse13sHc || start.starts_with(&cse13s_hc::MAGIC) {
        let cse13s_hc::Head { file_size, tree, .. } = cse13s_hc::Head::read_after(&start, source)?;
        let fields = vec![
            ("magic", "HC".into()),
            ("file_size", file_size.to_string()),
            ("leaves", tree.leaf_count().to_string()),
        ];
        return Ok((fields, Some(tree)));
    }
    start.extend(source.read(&mut Vec::new(), cse13s::Header::SIZE - start.len())?);
    let header = cse13s::Header::parse(&start)?;
    let fields = vec![
        ("magic", format!("{:#010x}", header.magic)),
        ("permissions", format!("0{:o}", header.permissions)),
        ("tree_size", header.tree_size.to_string()),
        ("file_size", header.file_size.to_string()),
    ];
    let tree = header.read_tree(source).map_err(|error| {
        let fields: Vec<_> = fields.iter().map(|(name, value)| format!("{name} {value}")).collect();
        Error::new(error.kind, format!("{error} (header: {})", fields.join(", ")))
    })?;
    Ok((fields, Some(tree)))
}

fn render<S: Label>(style: Style, fields: &[Field], tree: Option<&Tree<S>>, sink: &mut Sink) -> Result<()> {
    let mut page = Page { sink, unwritten: Vec::new() };
    match style {
        Style::Drawing => tree.map_or(Ok(()), |tree| draw(tree, &mut page))?,
        Style::Codes => {
            fields.iter().try_for_each(|(name, value)| page.line(&format!("{name}: {value}")))?;
            page.line("\nsymbol   length  code")?;
            tree.map_or(Ok(()), |tree| list_codes(tree, &mut page))?;
        }
        Style::Dot => {
            page.line("digraph huffman {\n  ordering=out;\n  node [fontname=\"monospace\"];")?;
            tree.map_or(Ok(()), |tree| list_nodes(tree, &mut page))?;
            page.line("}")?;
        }
    }
    page.sink.write(&page.unwritten)
}

/// Lines on their way to a sink. A deep tree's drawing is far larger than the tree.
struct Page<'s, 'a> {
    sink: &'s mut Sink<'a>,
    unwritten: Vec<u8>,
}

impl Page<'_, '_> {
    fn line(&mut self, text: &str) -> Result<()> {
        self.unwritten.try_extend(text.trim_end().as_bytes())?;
        self.unwritten.try_push(b'\n')?;
        if self.unwritten.len() >= 64 << 10 {
            self.sink.write(&self.unwritten)?;
            self.unwritten.clear();
        }
        Ok(())
    }
}

fn draw<S: Label>(tree: &Tree<S>, page: &mut Page) -> Result<()> {
    let right_first = |id| match tree.nodes()[id] {
        Node::Leaf(symbol) => Ok(Shape::Leaf(symbol)),
        Node::Branch([left, right]) => Ok(Shape::Branch([right, left])),
    };
    let mut row = |went_right: &[bool], label: &str| {
        // An edge passes this row wherever the path to it turns.
        let passing = went_right.windows(2).map(|pair| if pair[0] == pair[1] { "     " } else { " │   " });
        let own = went_right.last().map(|&right| if right { " ┌── " } else { " └── " });
        page.line(&passing.chain(own).chain([label]).collect::<String>())
    };
    let mut went_right = Vec::new();
    walk::walk(tree.root(), right_first, |step| match step {
        Step::Leaf(_, symbol) => row(&went_right, &symbol.label()),
        Step::Enter(_) => went_right.try_push(true),
        Step::Between(_) => {
            went_right.pop();
            row(&went_right, S::BRANCH)?;
            went_right.try_push(false)
        }
        Step::Leave(_) => {
            went_right.pop();
            Ok(())
        }
    })
}

fn list_codes<S: Label>(tree: &Tree<S>, page: &mut Page) -> Result<()> {
    let ancestry = Ancestry::of(tree)?;
    let mut leaves: Vec<_> = tree.leaves().collect();
    leaves.sort_unstable();
    leaves.into_iter().try_for_each(|(symbol, id)| {
        let mut code = Vec::new();
        ancestry.append_code(id, &mut code)?;
        page.line(&format!("{:8} {:6}  {}", symbol.label(), code.len(), String::from_utf8_lossy(&code)))
    })
}

fn list_nodes<S: Label>(tree: &Tree<S>, page: &mut Page) -> Result<()> {
    tree.nodes().iter().enumerate().rev().try_for_each(|(id, node)| match *node {
        Node::Leaf(symbol) => {
            // Graphviz gives a meaning to backslashes and to HTML entities in a label.
            let label = symbol.label().replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            page.line(&format!("  n{id} [shape=box, label=\"{label}\"];"))
        }
        Node::Branch([left, right]) => {
            page.line(&format!("  n{id} [shape=circle, width=0.2, label=\"\"];"))?;
            page.line(&format!("  n{id} -> n{left} [label=\"0\"];\n  n{id} -> n{right} [label=\"1\"];"))
        }
    })
}
