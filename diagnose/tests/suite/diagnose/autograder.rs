//! The Gradescope package, unpacked and run as the service does it. These tests need root and `unzip`.

use crate::imitation::{CONTAINER, without};
use crate::process::Outcome;
use crate::results::Results;
use crate::small_course::{SECRET, shouting};
use crate::work::Work;

const ENVIRONMENT: &str = r#"export AUTOGRADER_ROOT="$PWD/root" PATH="$PWD/mocks:$PATH""#;

/// Makes a package, and lays it out in `root`. The scripts may lose their modes on the way.
/// A package would take along the `CC` that make sets.
fn unpack(work: &Work, command: &str) {
    work.run(&format!(
        "unset CC; {command} --autograder package.zip
        mkdir -p mocks root/results; unzip -q package.zip -d root/source
        chmod 644 root/source/huffman-diagnose; cp root/source/run_autograder root; rm -rf course
        printf '#!/bin/sh\\necho \"$*\" >> %s/apt.log\\n' \"$PWD\" > mocks/apt-get; chmod +x mocks/apt-get"
    ))
    .ok();
}

fn set_up(work: &Work) -> Outcome {
    work.run(&format!("{ENVIRONMENT}; bash root/source/setup.sh"))
}

/// Grades `work`, after a command that changes the copy of it in `submission`.
fn grade(work: &Work, change: &str) -> Results {
    let script = format!(
        "{ENVIRONMENT}; rm -rf root/submission; cp -r work root/submission; cd root; {change}
        ./run_autograder > results/stdout 2>&1"
    );
    without(CONTAINER, || work.run(&script)).ok();
    Results::of(&work.0.read("root/results/results.json"))
}

#[test]
#[ignore = "make test-diagnose"]
fn a_sound_a_broken_an_endless_and_an_empty_submission_are_scored() {
    let work = Work::hc();
    unpack(&work, "diagnose --points 40 --edition cse13s-hc");
    set_up(&work).ok();
    let requests = String::from_utf8(work.0.read("apt.log")).unwrap();
    assert!(requests.starts_with("update\ninstall --yes") && requests.contains(" gcc "), "{requests}");

    let sound = grade(&work, "");
    sound.is(40.0, "Your program works");
    // The container's gaps are for staff.
    assert!(!sound.output().contains("machine") && sound.0["extra_data"].to_string().contains("guard"));
    assert!(String::from_utf8(work.0.read("root/results/stdout")).unwrap().contains("every guard"));

    for (mistake, words) in
        [("q->list = first->next/q->list = NULL", "dequeue"), ("q->list = first->next/for (;;) {}", "never")]
    {
        let results = grade(&work, &format!("sed -i 's/{mistake}/' submission/pq.c"));
        assert!(
            results.output().contains("With our pq.c") && results.output().contains(words),
            "{}",
            results.output()
        );
        assert!((10.0..25.0).contains(&results.score()), "{}", results.score());
        assert_eq!(results.sum("max_score", ""), 40.0);
    }
    let empty = grade(&work, "rm submission/*");
    assert_eq!(empty.is(0.0, "not written yet").tests().len(), sound.tests().len());
    // Sound work for another assignment earns nothing.
    let other = "rm submission/*; cp \"$PROJECT\"/c_tests/coursework/comp2521/* submission";
    grade(&work, other).is(0.0, "not written yet");
}

#[test]
#[ignore = "make test-diagnose"]
fn the_package_has_the_course_and_the_options() {
    let work = shouting();
    work.run("touch course/notes.txt course/reference/upper.o").ok();
    let options = "--course course --points 2.5 --time-limit 7 --memory-limit 200 --jobs 2 --all";
    unpack(&work, &format!(r#"CC="gcc -DWORD='\$(false)'" diagnose {options}"#));
    assert_eq!(
        work.run("unzip -Z1 package.zip | xargs").text(),
        "setup.sh run_autograder options.sh huffman-diagnose course/course.toml course/reference/shout.c \
         course/reference/upper.c course/reference/upper.h course/inputs/fruit\n"
    );
    assert_eq!(["package.zip", "root/source/setup.sh"].map(|file| work.0.mode(file)), [0o600, 0o755]);
    let show = r#"bash -c '. root/source/options.sh; echo "$CC ${options[*]} ${scoring[*]}"'"#;
    assert_eq!(
        work.run(show).text(),
        "gcc -DWORD='$(false)' --time-limit=7 --jobs=2 --memory-limit=200 --course=course --points=2.5 --all\n"
    );
    work.run("cd root/source; shellcheck setup.sh run_autograder options.sh").ok();
    assert!(set_up(&work).ok().text().contains("\"Shouting\" is sound"));
    grade(&work, "").is(2.5, "Your program works");
}

#[test]
#[ignore = "make test-diagnose"]
fn coursework_can_neither_write_the_results_nor_read_the_reference() {
    let work = shouting();
    unpack(&work, "diagnose --course course --points 10");
    let root = work.0.path("root").display().to_string();
    let reference = format!("{root}/source/course/reference/upper.c");
    let open_all = "chmod -R a+rwX source results";

    let tries = format!(
        r#"int main(void) {{
        if (fopen("{reference}", "r") || fopen("{root}/results/results.json", "a") ||
            fopen("{root}/results/new", "w") || fopen("{root}/source/options.sh", "a")) return 0;"#
    );
    let shout = work.text("shout.c").replace("int main(void) {", &tries);
    let work = work.with_file("shout.c", shout);
    grade(&work, open_all).is(10.0, "Your program works");

    for way in [format!("echo '#include \"{reference}\"' >"), format!("ln -sf {reference}")] {
        let results = grade(&work, &format!("{open_all}; {way} submission/upper.c"));
        assert!(results.score() < 5.0 && !results.0.to_string().contains(SECRET), "{results:?}");
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn there_are_results_with_the_cause_whatever_becomes_of_the_program() {
    let work = shouting();
    unpack(&work, "diagnose");
    grade(&work, "rm submission/*").is(0.0, "no C files");
    grade(&work, "rm -r submission").is(0.0, "no such folder");
    grade(&work, "export CC=nonesuch").is(0.0, "nonesuch");
    for (program, cause) in [
        (
            "printf '{\"score\": 9'; kill -KILL $$",
            "was killed, perhaps because the container ran out of memory",
        ),
        ("kill -SEGV $$", "died of signal 11"),
        (r#"printf '"GLIBC_2.99" \\ \033 not found' >&2; exit 1"#, r#"("GLIBC_2.99" \ ? not found)"#),
    ] {
        work.0.write("root/source/huffman-diagnose", format!("#!/bin/sh\n{program}\n"));
        grade(&work, "").is(0.0, cause);
    }
    let refusal = set_up(&work);
    assert!(refusal.code == Some(1) && refusal.stderr.contains("does not start here. It was built for"));

    // This one copies the results as they would be if the whole container were stopped now.
    work.0.write(
        "root/source/huffman-diagnose",
        "#!/bin/sh\ncp ../results/results.json ../early\nexec sleep 600\n",
    );
    grade(&work, "export AUTOGRADER_SECONDS=3").is(0.0, "more than 3 seconds");
    Results::of(&work.0.read("root/early")).is(0.0, "stopped from outside");
    grade(&work, "rm source/huffman-diagnose").is(0.0, "is missing");
    grade(&work, "rm -r source").is(0.0, "cannot make its folders private");
}

#[test]
#[ignore = "make test-diagnose"]
fn a_package_that_cannot_be_made_leaves_the_old_one() {
    let work = shouting();
    work.run("echo old > old.zip; echo 'not C' >> course/reference/shout.c").ok();
    let before = work.0.names();
    for (command, cause) in [
        ("diagnose --autograder old.zip --course course", "shout.c"),
        ("diagnose --autograder old.zip --edition cse13s", "The editions are comp2521-23t3, "),
        ("diagnose --autograder old.zip work", "cannot be used with"),
        ("diagnose --autograder old.zip --format json", "takes no other"),
        ("diagnose --autograder absent/new.zip", "its folder does not exist"),
        ("diagnose --autograder work", "not an ordinary file"),
        ("diagnose --autograder work/upper.c", "does not end in .zip"),
        (
            "trap '' XFSZ; ulimit -f 100; diagnose --autograder old.zip",
            "old.zip: cannot write the package: File too large",
        ),
    ] {
        let outcome = work.run(command);
        assert!(outcome.code == Some(2) && outcome.stderr.contains(cause), "{command}: {outcome:?}");
        assert_eq!((work.0.names(), work.0.read("old.zip")), (before.clone(), b"old\n".to_vec()));
    }
}

#[test]
#[ignore = "make test-diagnose"]
fn staff_are_told_what_will_not_suit_the_default_container() {
    let work = shouting();
    // Bytes at the end of a program do not change what it does.
    let newer = r"printf '\0GLIBC_2.39\0' >> bin/huffman-diagnose; bin/huffman-diagnose";
    let said = work.run(&format!("{newer} --autograder new.zip --jobs 4")).ok().stderr;
    for words in ["will not start on Gradescope's default image", "1024 MiB together", "add --edition"] {
        assert!(said.contains(words), "{said}");
    }
    let said = work.run("diagnose --autograder new.zip --edition cse13s-f22").ok().stderr;
    assert!(!said.contains("MiB") && !said.contains("--edition"), "{said}");
}
