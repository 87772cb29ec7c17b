//! Runs the program as `make bench` does. It fails on any round trip that goes wrong.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

fn cbench(arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_cbench")).args(arguments).output().unwrap()
}

fn empty_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    folder
}

#[test]
fn sections_round_trip_without_a_corpus_and_make_a_page() {
    let page = empty_folder("cbench-page").join("benchmarks.md");
    let output = cbench(&["--quick", "--page", page.to_str().unwrap()]);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));

    let paper = fs::read_to_string(page.with_file_name("study/benchmarks.md")).unwrap();
    assert!(paper.contains("| N/64 |") && paper.contains("(../benchmarks.md#method)"));
    let text = fs::read_to_string(&page).unwrap();
    let rows = ["| 1/4096 |", "| portable |", "| Fax pages |", "| qic-bilevel |", "| Noise |"];
    for wanted in rows.into_iter().chain([
        "a generated photograph",
        "| A trial of 16 values |",
        "Skipped: bytes",
        "a quick run",
    ]) {
        assert!(text.contains(wanted), "the page lacks {wanted}");
    }
    assert!(!text.contains("NaN") && !text.contains(env!("CARGO_TARGET_TMPDIR")));
    assert!(fs::read_to_string(page.with_file_name("speed-size.svg")).unwrap().contains(">rANS<"));

    let rows = ["| JPEG | Huffman |", "of OpenJPEG |", "100 bytes, generated |", "| Height 1 |"];
    rows.into_iter().for_each(|wanted| assert!(text.contains(wanted), "the page lacks {wanted}"));
    let chart = fs::read_to_string(page.with_file_name("blocks.svg")).unwrap();
    assert!(chart.contains(">Huffman<") && chart.contains(">HTJ2K (OpenJPH)<"));
}

#[test]
fn bad_arguments_are_refused_with_the_cause() {
    let folder = empty_folder("cbench-arguments");
    let notes = folder.join("notes.md");
    fs::write(&notes, "mine").unwrap();
    for (arguments, cause) in [
        (&["--only", "bitz"][..], "no section 'bitz'"),
        (&["no-such-folder"], "not a folder"),
        (&[folder.to_str().unwrap()], "has none of bilevel/"),
        (&["--page", notes.to_str().unwrap()], "not a benchmarks page"),
    ] {
        let output = cbench(arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(!output.status.success() && message.contains(cause), "{message}");
    }
    assert_eq!(fs::read_to_string(notes).unwrap(), "mine");
}
