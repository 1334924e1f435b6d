//! The part of a DXF text that bears on shape.
//!
//! The `dxf` crate passes over unknown entities and faulty numbers without a word, does not see frozen
//! layers, and has no limits. So it is given only the groups that are needed, each checked. An entity
//! that is not read reaches it as a `TEXT` that holds its kind, to be counted if it is visible.

use std::collections::HashSet;
use std::fmt::Write;

use crate::formats::read::error::{ReadError, Result, excerpt, quoted};
use crate::limits::{MAX_COORDINATE, MAX_DXF_ENTITIES, MAX_DXF_LAYERS, MAX_POINTS};

const READ: [&str; 10] =
    ["LINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE", "VERTEX", "SEQEND", "INSERT"];

/// Group codes.
const KIND: u16 = 0;
const NAME: u16 = 2;
const LAYER: u16 = 8;
const VARIABLE: u16 = 9;
const X: u16 = 10;
const HIDDEN: u16 = 60;
const COLOR: u16 = 62;
const PAPER_SPACE: u16 = 67;
const FLAGS: u16 = 70;
const EMBEDDED: u16 = 101;
const COMMENT: u16 = 999;

/// Whether the text opens a section, after any comments.
pub(crate) fn matches(head: &str) -> bool {
    groups(head).next().is_some_and(|first| first.is_ok_and(|first| first.is(KIND, "SECTION")))
}

#[derive(Clone, Copy)]
struct DxfGroup<'a> {
    code: u16,
    value: &'a str,
    /// Of the value.
    line: usize,
}

impl DxfGroup<'_> {
    fn is(&self, code: u16, value: &str) -> bool {
        self.code == code && self.value == value
    }

    fn number(&self, limit: f64) -> Result<f64> {
        self.value.parse().ok().filter(|number: &f64| number.abs() <= limit).ok_or_else(|| {
            let cause =
                format!("{} in group {} is not a number within ±{limit:e}", quoted(self.value), self.code);
            ReadError::damaged(cause).at_line(self.line)
        })
    }

    fn whole(&self) -> Result<i16> {
        self.number(f64::from(i16::MAX)).map(|number| number as i16)
    }
}

/// Lines come in pairs of a code and a value. Only a value can be blank.
fn groups(text: &str) -> impl Iterator<Item = Result<DxfGroup<'_>>> {
    let mut lines = (1..).zip(text.lines().map(str::trim));
    let groups = std::iter::from_fn(move || {
        let (line, code) = lines.find(|(_, code)| !code.is_empty())?;
        let Ok(code) = code.parse() else {
            return Some(Err(ReadError::damaged(format!("{} is no group code", quoted(code))).at_line(line)));
        };
        lines.next().map(|(line, value)| Ok(DxfGroup { code, value, line }))
    });
    groups.filter(|group| !matches!(group, Ok(DxfGroup { code: COMMENT, .. })))
}

#[derive(Default)]
pub(super) struct Sifted {
    pub text: String,
    /// Those that are off or frozen. All names are in capitals, since their case does not count.
    pub hidden_layers: HashSet<String>,
}

/// Where the sifting is.
#[derive(Default)]
struct Sieve<'a> {
    sifted: Sifted,
    section: &'a str,
    /// Of the record whose groups are passing, or the header's variable.
    kind: &'a str,
    /// In the table of layers.
    layer: &'a str,
    layers: HashSet<&'a str>,
    /// The code of the z of a spline's last point, without which the crate would drop the point.
    owed: Option<u16>,
    entities: usize,
    numbers: usize,
}

impl Sifted {
    pub(super) fn of(text: &str) -> Result<Self> {
        let mut sieve = Sieve::default();
        for group in groups(text) {
            let group = group?;
            if group.is(KIND, "EOF") {
                break;
            }
            sieve.take(group)?;
        }
        if sieve.has_shapes() || sieve.section == "HEADER" {
            return Err(ReadError::cut_off(format!("it ends inside its {} section", sieve.section)));
        }
        sieve.put(KIND, "EOF");
        Ok(sieve.sifted)
    }
}

impl<'a> Sieve<'a> {
    fn has_shapes(&self) -> bool {
        matches!(self.section, "BLOCKS" | "ENTITIES")
    }

    fn put(&mut self, code: u16, value: impl std::fmt::Display) {
        _ = writeln!(self.sifted.text, "{code}\n{value}");
    }

    fn take(&mut self, group: DxfGroup<'a>) -> Result<()> {
        if let Some(owed) = self.owed.take().filter(|&owed| owed != group.code) {
            self.put(owed, 0);
        }
        match (self.section, self.kind, group.code) {
            (.., KIND) => return self.start_record(group),
            (_, "SECTION", NAME) => {
                (self.section, self.kind) = (group.value, "");
                if self.has_shapes() || self.section == "HEADER" {
                    self.put(KIND, format_args!("SECTION\n{NAME}\n{}", group.value));
                }
            }
            ("HEADER", _, VARIABLE) => self.kind = group.value,
            ("HEADER", "$INSUNITS", FLAGS) => {
                self.put(VARIABLE, format_args!("$INSUNITS\n{FLAGS}\n{}", group.whole()?))
            }
            ("TABLES", "LAYER", NAME) => self.layer = group.value,
            ("TABLES", "LAYER", code @ (FLAGS | COLOR)) => {
                let is_hidden = if code == FLAGS { group.whole()? & 1 != 0 } else { group.whole()? < 0 };
                self.sifted.hidden_layers.extend(is_hidden.then(|| plain(self.layer)));
            }
            (_, "" | "ENDBLK", _) => {}
            _ if self.has_shapes() => return self.take_of_entity(group),
            _ => {}
        }
        Ok(())
    }

    fn start_record(&mut self, DxfGroup { value: kind, line, .. }: DxfGroup<'a>) -> Result<()> {
        self.kind = kind;
        if kind == "ENDSEC" {
            if self.has_shapes() || self.section == "HEADER" {
                self.put(KIND, kind);
            }
            self.section = "";
        } else if self.has_shapes() {
            self.entities += 1;
            if self.entities > MAX_DXF_ENTITIES {
                return Err(too_many_entities());
            }
            match (self.section, kind) {
                (_, "SECTION") | ("ENTITIES", "BLOCK" | "ENDBLK") => {
                    let cause = format!("a {kind} stands inside its {} section", self.section);
                    return Err(ReadError::damaged(cause).at_line(line));
                }
                _ if READ.contains(&kind) || matches!(kind, "BLOCK" | "ENDBLK") => self.put(KIND, kind),
                _ => self.put(KIND, format_args!("TEXT\n1\n{}", plain(&excerpt(kind, 30)))),
            }
        }
        Ok(())
    }

    fn take_of_entity(&mut self, group: DxfGroup<'a>) -> Result<()> {
        let is_read = READ.contains(&self.kind) || self.kind == "BLOCK";
        match group.code {
            EMBEDDED => self.kind = "",
            LAYER => {
                if self.layers.insert(group.value) && self.layers.len() > MAX_DXF_LAYERS {
                    let cause = format!("it has more than the limit of {MAX_DXF_LAYERS} layers");
                    return Err(ReadError::new(cause, "merge some, or export only those that you need"));
                }
                self.put(LAYER, plain(group.value));
            }
            HIDDEN | PAPER_SPACE => self.put(group.code, u8::from(group.whole()? != 0)),
            _ if !is_read => {}
            NAME => self.put(NAME, plain(group.value)),
            FLAGS | 71 => self.put(group.code, group.whole()?),
            code @ (X..=59 | 210 | 220 | 230) => {
                self.owed = (self.kind == "SPLINE" && matches!(code, 20 | 21)).then_some(code + 10);
                self.numbers += 1;
                if self.numbers > 4 * MAX_POINTS {
                    return Err(ReadError::too_many_points());
                }
                self.put(code, format_args!("{:?}", group.number(MAX_COORDINATE)?));
            }
            _ => {}
        }
        Ok(())
    }
}

/// A name in capitals, without the character that would start an escape.
fn plain(name: &str) -> String {
    name.to_uppercase().replace('^', "ˆ")
}

pub(super) fn too_many_entities() -> ReadError {
    let cause =
        format!("with every block inserted, it has more than the limit of {MAX_DXF_ENTITIES} entities");
    ReadError::new(cause, "export only the outlines that you need")
}
