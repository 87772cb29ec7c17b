use qic_core::TrainedModel;

use super::values::{edges, signed, sparse};
use super::{ADAPTIVE, COUNTED, DIRECT};
use crate::harness::{Random, Recorder, Topic, Values};

/// Counts that fall from `centre` to 0 at `reach` columns from it.
fn peak(width: u32, centre: u32, reach: u32) -> Vec<u8> {
    (0..width).map(|i| (255 * reach.saturating_sub(i.abs_diff(centre)) / reach) as u8).collect()
}

/// Makes a handle and its model. The values are unsigned if there is no `least`.
fn start(
    out: &mut Recorder,
    model: u32,
    rows: &[Vec<u8>],
    power: u32,
    least: Option<i32>,
) -> TrainedModel {
    out.set_options(rows.len() as u32, model, 0);
    let arguments =
        [rows[0].len() as u32, power].into_iter().chain(least.map(|least| least as u32));
    out.make_model("histograms", &arguments.collect::<Vec<_>>(), Some(rows.concat()))
}

/// Values that take turns among the contexts, each about as its histogram has them.
fn draw(
    out: &mut Recorder,
    random: &mut Random,
    count: usize,
    rows: &[Vec<u8>],
    least: Option<i32>,
) {
    let value = |row: &Vec<u8>| {
        let columns = (0..3).map(|_| random.below(row.len() as u64) as usize);
        let column = columns.max_by_key(|&column| row[column]).unwrap_or(0);
        signed(i64::from(least.unwrap_or(0)) + column as i64)
    };
    let values: Values = rows.iter().cycle().take(count).map(value).collect();
    out.list(if least.is_some() { "signed" } else { "unsigned" }, &[0, rows.len() as u32], &values);
}

pub fn models(topic: &mut Topic) {
    for (name, model) in [("counted", COUNTED), ("adaptive", ADAPTIVE), ("direct", DIRECT)] {
        topic.once(&format!("a few histograms, {name}"), |out, random| {
            let rows = [peak(9, 4, 2), peak(9, 4, 5), peak(9, 0, 9), vec![0; 9], peak(9, 8, 1)];
            start(out, model, &rows, 2, Some(-4));
            for count in [1, 30, 900] {
                draw(out, random, count, &rows[..3], Some(-4));
                out.list("signed", &[3, 2], &[4, 4, 900, 900]);
                out.finish();
            }
        });
    }
    topic.once("graded and exact lanes with escapes, made and saved", |out, random| {
        let comb = (0..700).map(|i| if i % 7 == 3 && i > 300 { (i / 3) as u8 } else { 0 });
        // One column too wide for a run of exact tokens.
        let mut wide = vec![0; 700];
        (wide[100], wide[354], wide[355]) = (100, 90, 200);
        let rows = [
            peak(700, 0, 700),
            peak(700, 0, 40),
            peak(700, 400, 30),
            comb.collect(),
            vec![0; 700],
            wide,
        ];
        let model = start(out, COUNTED, &rows, 4, None);
        for zeros in [0, 66_000] {
            out.list("unsigned", &[1, 1], &vec![0; zeros]);
            draw(out, random, 200, &rows, None);
            out.list("signed", &[0, 5], &edges());
            out.finish();
            out.set_model(&model);
        }
        // Escapes without raw bits.
        for count in [1, 66_000] {
            out.list("unsigned", &[1, 1], &vec![255; count]);
            out.finish();
        }
    });
    topic.once("histograms at both ends of the values", |out, random| {
        for least in [i32::MIN, i32::MAX - 19] {
            let rows = [peak(20, 0, 9), peak(20, 19, 30)];
            start(out, ADAPTIVE, &rows, 1, Some(least));
            draw(out, random, 30, &rows, Some(least));
            out.list("signed", &[0, 2], &[0, 0]);
            out.finish();
        }
    });
    topic.once("two segments under histograms", |out, random| {
        start(out, ADAPTIVE, &[peak(5, 2, 1), peak(5, 2, 2)], 4, Some(-2));
        sparse(out, random, (1 << 20) + 100, 1);
    });
    for contexts in [255, 256] {
        topic.once(&format!("{contexts} histograms"), |out, random| {
            let rows: Vec<_> = (0..contexts).map(|i| peak(6, i % 3, 1 + i % 17)).collect();
            start(out, COUNTED, &rows, 3, None);
            draw(out, random, 300, &rows, None);
        });
    }
    topic.once("many like histograms", |out, random| {
        let mut row = |i: u32| {
            let counts = peak(25, 11 + random.below(3) as u32, 2 + i % 30).into_iter();
            counts
                .map(
                    |count| {
                        if i % 100 == 9 { 0 } else { count.saturating_sub(random.below(9) as u8) }
                    },
                )
                .collect()
        };
        let rows: Vec<Vec<u8>> = (0..301).map(&mut row).collect();
        start(out, ADAPTIVE, &rows, 3, Some(-12));
        draw(out, random, 600, &rows, Some(-12));
    });
    topic.once("nearly equal histograms, whose lanes merge", |out, random| {
        let mut row = |i: u64| (0..6).map(|_| 255 - random.below(150 - i / 2) as u8).collect();
        let rows: Vec<Vec<u8>> = (0..270).map(&mut row).collect();
        start(out, COUNTED, &rows, 1, Some(-2));
        draw(out, random, 270, &rows, Some(-2));
    });
    topic.once("more unlike histograms than lanes", |out, random| {
        let rows: Vec<Vec<u8>> =
            (0..290).map(|_| (0..10).map(|_| random.below(256) as u8).collect()).collect();
        start(out, COUNTED, &rows, 4, Some(100));
        draw(out, random, 300, &rows, Some(100));
    });
    topic.once("many histograms in a saved model", |out, random| {
        let rows: Vec<_> = (0..259).map(|i| peak(4, i % 3, 2)).collect();
        let model = start(out, COUNTED, &rows, 1, None);
        out.set_model(&model);
        draw(out, random, 3000, &rows, None);
    });
}
