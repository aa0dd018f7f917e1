//! What a course's checks of a driver are made from.

use super::round_trip::{Trials, Tried};
use crate::build::Mix;
use crate::course::Role;
use crate::report::Kind;
use crate::runner::Run;
use anyhow::Result;

/// A driver's plain program, in some mix.
pub struct Bench<'a> {
    pub trials: &'a Trials<'a>,
    pub role: &'a Role,
    pub mix: Mix,
    pub program: Run,
}

/// Ways to find the line at fault, the best first. Each is the pieces that the line has.
pub type Anchors = &'static [&'static [&'static str]];

pub struct Fault {
    /// To follow the driver's name.
    pub problem: &'static str,
    pub case: String,
    pub hint: &'static str,
    pub anchors: Anchors,
    pub tried: Tried,
    /// The sample whose round trip it spoils.
    pub sample: Option<usize>,
}

impl Fault {
    pub fn new(tried: &Tried, problem: &'static str, case: String) -> Self {
        Self { problem, case, hint: "", anchors: &[], tried: tried.clone(), sample: None }
    }

    pub fn usually(self, hint: &'static str, anchors: Anchors) -> Self {
        Self { hint, anchors, ..self }
    }
}

pub struct Probe {
    /// To follow the driver's name.
    pub name: &'static str,
    pub kind: Kind,
    /// Whether it goes beyond the hand-out.
    pub is_advice: bool,
    /// Gives None if a fault that another probe reports is in the way.
    pub run: fn(&Bench) -> Result<Option<Vec<Fault>>>,
}

impl Probe {
    pub const fn new(name: &'static str, kind: Kind, run: fn(&Bench) -> Result<Option<Vec<Fault>>>) -> Self {
        Self { name, kind, is_advice: false, run }
    }
}

/// What is wrong with one part of a compressed file.
pub struct Defect {
    pub problem: &'static str,
    pub case: String,
    pub hint: &'static str,
    pub anchors: Anchors,
}

impl Defect {
    pub fn of(self, tried: &Tried) -> Fault {
        Fault::new(tried, self.problem, self.case).usually(self.hint, self.anchors)
    }
}
