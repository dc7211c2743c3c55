//! Help, completions and the man page.

use crate::support::{Folder, Outcome, command, run};

const COMMANDS: [&str; 7] = ["info", "play", "render", "profile", "dump", "diff", "build"];

fn flags_in(text: &str) -> impl Iterator<Item = &str> {
    text.split_whitespace()
        .filter(|word| word.starts_with("--"))
        .map(|word| word.trim_end_matches(|end: char| !end.is_alphabetic()))
}

#[test]
fn every_command_has_examples_that_it_can_parse() {
    let folder = Folder::new();
    for name in COMMANDS {
        let help = run(&format!("{name} --help"), &[]).exits(0);
        let examples: Vec<_> =
            help.text().lines().filter_map(|line| line.strip_prefix("  rastertime ")).collect();
        assert!(examples.len() >= 2, "{name} has no examples");
        for example in examples {
            let words = example.split(['|', '>']).next().unwrap();
            let output = command(words, &[]).current_dir(folder.root()).output().unwrap();
            Outcome::from(output).exits(2).says(&["cannot read it"]);
        }
    }
}

#[test]
fn the_man_page_and_the_completions_have_every_flag() {
    let page = run("man", &[]).exits(0).prints(&[".TH RASTERTIME 1", ".SH RENDER", "Exit status"]);
    let page = page.text().replace("\\-", "-");
    let scripts =
        ["bash", "zsh", "fish", "powershell"].map(|shell| run("completions", &[shell]).exits(0));
    for name in COMMANDS {
        for flag in flags_in(run(&format!("{name} --help"), &[]).text()) {
            assert!(page.contains(flag), "the man page lacks {flag}");
            assert!(
                scripts.iter().all(|script| script.text().contains(&flag[2..])),
                "a script lacks {flag}"
            );
        }
    }
}
