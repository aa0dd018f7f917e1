//! `--course DIR` with no folders: checks the course itself, and says what was worked out from it.

use anyhow::Result;
use huffman_diagnose::course::Course;
use huffman_diagnose::examine::Courses;
use huffman_diagnose::render::words::{count, list, visible};

pub fn summary(courses: &Courses, course: &Course) -> Result<String> {
    let survey = courses.survey(course)?;
    let mut lines = vec![format!("The course \"{}\" is sound.", course.name)];
    let inputs = course.inputs.iter().filter(|input| !input.is_reserve).count();
    let mut passed = vec![format!("its runs on {}", count(inputs, "input"))];
    for (number, noun) in [(survey.checks, "check"), (course.program_checks.len(), "program check")] {
        if number > 0 {
            passed.push(count(number, noun));
        }
    }
    lines.push(format!("The reference passes {}.", list(&passed)));
    lines.push(format!("Students write {}.", list(&course.student_files)));
    if !survey.given_files.is_empty() {
        lines.push(format!("They are given {}.", list(&survey.given_files)));
    }
    for group in &survey.groups {
        lines.push(format!(
            "These functions share private state, so they are swapped together: {}.",
            list(group)
        ));
    }
    for (leader, follower) in &survey.ties {
        lines.push(format!(
            "The reference's {leader} uses a name of {follower} that no header declares, so the two are swapped together."
        ));
    }
    Ok(lines.iter().map(|line| visible(line) + "\n").collect())
}
