//! `profile --html`.

use crate::support::{
    DEMO_AKG, DEMO_AKL, DEMO_VQ, Folder, Project, assert_has, player_binary, run,
};
use rastertime::Code;

fn page(flags: &str, songs: &[&str], status: i32) -> String {
    let folder = Folder::new();
    let path = folder.path("report.html");
    run(&format!("profile {flags}"), &[songs, &["--html", &path]].concat()).exits(status);
    std::fs::read_to_string(path).unwrap()
}

#[test]
fn the_page_holds_every_part_and_loads_nothing() {
    let page = page("--budget 22lines", &[DEMO_AKG], 1);
    let worst = run("profile --json", &[DEMO_AKG]).json()["cost"]["max"].as_u64().unwrap() / 4;
    let worst = format!("<b>{},{:03}</b> NOPs", worst / 1000, worst % 1000);
    assert_has(
        &page,
        &["<h1>Lantern</h1>", &worst, "OVER the budget of 1408 NOPs", "class=\"budget\""],
    );
    assert_has(
        &page,
        &["Worst frames", "Histogram", "Hot spots in frame 432", "prefers-color-scheme"],
    );
    assert_eq!(page.matches("class=\"position\"").count(), 20);
    for outside in ["<script", "src=", "href=", "url(", "@import", "NaN", "Missed ticks"] {
        assert!(!page.contains(outside), "{outside}");
    }
}

#[test]
fn an_atari_page_adds_interrupts_dma_and_missed_ticks() {
    let page = page("--frames 60", &[DEMO_VQ], 0);
    assert_has(
        &page,
        &["Interrupts and DMA", "Missed ticks", "Longest handler", "songlines", "timer_irq"],
    );
}

#[test]
fn a_run_of_any_length_gives_a_page_of_bounded_size() {
    for frames in [1, 2, 1025, 20_000] {
        let page = page(&format!("--frames {frames} --budget 1t"), &[DEMO_AKL], 1);
        assert!(
            page.len() < 200_000 && !page.contains("NaN"),
            "{frames} frames, {} bytes",
            page.len()
        );
    }
}

#[test]
fn titles_labels_and_paths_stay_text() {
    let source = std::fs::read_to_string(DEMO_AKG).unwrap();
    let source = source.replace("Lantern,", "</title><script>\"&,");
    let project = Project::of(source.as_bytes());
    std::fs::copy(
        DEMO_AKG.replace("akg.asm", "score.inc"),
        project.folder.path("lantern-score.inc"),
    )
    .unwrap();
    let symbols = project.folder.write("symbols", "<img/src=x> #9003 B0 L\n");
    let player = project.folder.write("a&b'.bin", player_binary(1));
    let flags = "--machine msx --player-address #9000 --frames 5";
    let page = page(flags, &[&project.song, "--player", &player, "--symbols", &symbols], 0);
    assert_has(&page, &["&lt;/title&gt;&lt;script&gt;&quot;&amp;", "&lt;img/src=x&gt;", "a&amp;b"]);
    assert!(!page.contains("<script") && !page.contains("<img"));
}

#[test]
fn several_songs_share_one_page() {
    let page = page("--frames 9", &[DEMO_AKG, "missing.akg", DEMO_AKL], 2);
    assert_has(&page, &["2 of 3 passed", "href=\"#song-2\"", "id=\"song-2\"", "cannot read it"]);
    assert_eq!(page.matches("Cost over time <").count(), 2);
}

#[test]
fn the_page_needs_a_file_of_its_own() {
    run("profile --html -", &[DEMO_AKG]).exits(2).reports(Code::UnsafeOutput, &["--html needs"]);
    let project = Project::new();
    for songs in [&[project.song.as_str()][..], &[&project.song, DEMO_AKG]] {
        run("profile", &[songs, &["--html", &project.song]].concat())
            .exits(2)
            .reports(Code::UnsafeOutput, &[]);
    }
}
