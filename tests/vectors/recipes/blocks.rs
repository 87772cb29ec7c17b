use qic_core::Level;

use super::bins::graded;
use super::bits::array;
use super::values::{residuals, signed};
use super::{ADAPTIVE, COUNTED, DIRECT};
use crate::harness::{Random, Recorder, Topic, Values};

/// A width and a height.
type Size = [u32; 2];

const SMALL: [Size; 3] = [[4, 4], [8, 8], [4, 4]];

/// For each scale, a shape that has all its classes.
const LARGEST: [Size; 8] =
    [[4, 4], [6, 6], [8, 8], [8, 16], [16, 16], [32, 16], [32, 33], [64, 64]];

/// Among them the smallest of each scale.
const ODD: [Size; 11] = [
    [2, 2],
    [3, 5],
    [5, 4],
    [7, 6],
    [3, 14],
    [13, 12],
    [31, 2],
    [17, 32],
    [2, 64],
    [64, 3],
    [4, 9],
];

const LINES: [Size; 8] = [[1, 1], [2, 1], [1, 2], [1, 9], [16, 1], [40, 1], [64, 1], [1, 64]];

/// Adds `count` blocks, which take turns among `spread` contexts and among the sizes.
fn blocks(
    out: &mut Recorder,
    call: &str,
    (count, spread): (u32, u32),
    sizes: &[Size],
    mut make: impl FnMut(Size) -> Vec<i64>,
) {
    let mut values = Values::new();
    for &size in sizes.iter().cycle().take(count as usize) {
        let block = make(size);
        let non_zeros = (0..).zip(&block).filter(|(_, element)| **element != 0);
        let extent = non_zeros.map(|(i, _)| 1 + i % size[0] + i / size[0]).max().unwrap_or(0);
        values.extend(block.into_iter().map(signed).chain([extent.into()]));
    }
    out.item(call, &[&[count, 0, spread], sizes.as_flattened()].concat(), &values);
}

fn with_sign(random: &mut Random, magnitude: u64) -> i64 {
    magnitude as i64 * [1, -1][random.below(2) as usize]
}

/// A block of this extent whose magnitudes fall from about `peak`. Far from the corner few are not zero.
fn spectrum(random: &mut Random, [width, height]: Size, extent: u32, peak: u64) -> Vec<i64> {
    let mut block = vec![0; (width * height) as usize];
    let Some(last) = extent.checked_sub(1) else { return block };
    let top = extent.saturating_sub(width);
    let end_row = top + random.below((extent.min(height) - top).into()) as u32;
    for (i, element) in (0..).zip(&mut block) {
        let (diagonal, row) = (i % width + i / width, i / width);
        if (diagonal, row) <= (last, end_row) {
            let distance = u64::from(diagonal);
            let stray = random.below(2 + distance * distance / 8) == 0;
            let magnitude = random.skewed(1 + peak / (1 + distance), 1) + u64::from(stray);
            *element =
                with_sign(random, magnitude.max(((diagonal, row) == (last, end_row)).into()));
        }
    }
    block
}

/// Blocks as a transform codec has them: most end early, and some are empty.
fn typical(out: &mut Recorder, random: &mut Random, count: (u32, u32), sizes: &[Size], peak: u64) {
    blocks(out, "blocks16", count, sizes, |size| {
        let extent = random.skewed((size[0] + size[1]).into(), 1) as u32;
        spectrum(random, size, extent, peak)
    });
}

/// Blocks of one size, with these extents.
fn ending(out: &mut Recorder, random: &mut Random, size: Size, extents: &[u32], peak: u64) {
    let mut next = extents.iter();
    blocks(out, "blocks16", (extents.len() as u32, 2), &[size], |size| {
        spectrum(random, size, *next.next().unwrap(), peak)
    });
}

/// So many positions that the segment goes in lanes, in few bytes.
fn force_lanes(out: &mut Recorder, random: &mut Random) {
    ending(out, random, [64, 64], &[104; 3], 0);
}

/// Cheap positions, without which the encoder would try lanes for large magnitudes.
fn keep_in_order(out: &mut Recorder, random: &mut Random) {
    ending(out, random, [64, 64], &[104], 0);
}

/// Adds a vector whose parts are each a short packet, and one that has them all in lanes.
fn both_ways(topic: &mut Topic, name: &str, parts: impl Fn(&mut Recorder, &mut Random, EndOfPart)) {
    topic.once(&format!("{name}, in order"), |out, random| parts(out, random, Recorder::finish));
    topic.once(&format!("{name}, in lanes"), |out, random| {
        force_lanes(out, random);
        parts(out, random, |_| ());
    });
}

type EndOfPart = fn(&mut Recorder);

/// Both ends of the range of every token up to `largest`, with both signs, and the least value.
fn edges(largest: i64) -> Vec<i64> {
    let starts = (3..29).flat_map(|shift| (4..8).map(move |top| top << shift));
    let magnitudes = (1..32).chain(starts.flat_map(|start| [start - 1, start]));
    let magnitudes = magnitudes.filter(|&magnitude| magnitude < largest).chain([largest]);
    magnitudes.flat_map(|magnitude| [magnitude, -magnitude]).chain([-largest - 1]).collect()
}

pub fn tiles(topic: &mut Topic) {
    both_ways(topic, "every class of every scale", |out, random, end_part| {
        for size in LARGEST {
            let mut extents = vec![0];
            // No class is narrower than these steps.
            while let Some(&extent) = extents.last().filter(|&&last| last < size[0] + size[1] - 1) {
                let step = (extent * size[1].max(16) / 256).max(1);
                extents.push((extent + step).min(size[0] + size[1] - 1));
            }
            for part in extents.chunks(if size == [64, 64] { 2 } else { 10 }) {
                ending(out, random, size, part, 6);
                end_part(out);
            }
        }
    });
    for (name, sizes) in [("odd shapes", &ODD[..]), ("single rows and columns", &LINES)] {
        both_ways(topic, name, |out, random, end_part| {
            typical(out, random, (6 * sizes.len() as u32, 3), sizes, 12);
            end_part(out);
            blocks(out, "blocks32", (sizes.len() as u32, 1), sizes, |size| {
                spectrum(random, size, size[0] + size[1] - 1, 60)
            });
            end_part(out);
        });
    }
    both_ways(topic, "tiled blocks", |out, random, end_part| {
        for size in [[65, 65], [130, 66], [200, 1], [3, 200], [65535, 1], [1, 65535]] {
            let area = u64::from(size[0] * size[1]);
            blocks(out, "blocks16", (1, 1), &[size], |_| {
                let mut block = vec![0; area as usize];
                (0..30).for_each(|i| block[random.below(area) as usize] = with_sign(random, 2 * i));
                block
            });
            end_part(out);
        }
        typical(out, random, (3, 1), &[[129, 70]], 3);
        end_part(out);
    });
    for (call, largest) in [("blocks16", i16::MAX.into()), ("blocks32", i32::MAX.into())] {
        both_ways(topic, &format!("every magnitude of {call}"), |out, random, end_part| {
            let edges = edges(largest);
            let mut next = edges.iter().copied();
            keep_in_order(out, random);
            blocks(out, call, (edges.len() as u32, 1), &[[4, 4], [3, 2], [1, 1]], |size| {
                let mut block = spectrum(random, size, size[0] + size[1] - 1, 0);
                let place = random.below(block.len() as u64) as usize;
                block[place] = next.next().unwrap();
                block
            });
            end_part(out);
            blocks(out, call, (2, 1), &[[4, 4]], |_| [-largest - 1, largest].repeat(8));
            end_part(out);
        });
    }
    both_ways(topic, "magnitudes that climb through the lanes", |out, random, end_part| {
        for octave in (0..14).chain([18, 24]) {
            blocks(out, "blocks32", (3, 1), &[[4, 4]], |size| {
                spectrum(random, size, 7, 8 << octave)
            });
            end_part(out);
        }
    });
    both_ways(topic, "forecasts that are far too low and far too high", |out, random, _| {
        keep_in_order(out, random);
        blocks(out, "blocks16", (1100, 1), &[[2, 1], [2, 2]], |size| match size {
            [2, 1] => vec![31, 1],
            _ => vec![0, 31, 0, 0],
        });
    });
    topic.once("full and short batches", |out, random| {
        for (size, extent, full) in [([4, 4], 2, 64), ([4, 8], 11, 64), ([3, 11], 13, 32)] {
            ending(out, random, size, &vec![extent; 2 * full + 1], 3);
        }
        for (size, extent, full) in [([16, 32], 47, 32), ([19, 27], 45, 16)] {
            ending(out, random, size, &vec![extent; full + 2], 0);
        }
        for (extent, count) in (1..).zip([64, 63, 32, 31, 16, 9, 7, 4, 3]) {
            ending(out, random, [8, 8], &vec![extent; count], 3);
        }
    });
}

/// Blocks of which one in `period` has its first element, and the others nothing.
fn flat(out: &mut Recorder, random: &mut Random, count: u32, size: Size, period: u64) {
    blocks(out, "blocks16", (count, 2), &[size], |size| {
        let extent = (random.below(period) == 0).into();
        spectrum(random, size, extent, 0)
    });
}

pub fn segments(topic: &mut Topic) {
    topic.at_every_level("packets of a few blocks and of many", |out, random| {
        ending(out, random, [8, 8], &[0], 0);
        out.finish();
        for count in [1, 2, 40, 400, 900] {
            typical(out, random, (count, 5), &SMALL, 14);
            out.finish();
        }
    });
    topic.once("a segment in order and one in lanes, then carried", |out, random| {
        out.set_options(5, ADAPTIVE, 1);
        typical(out, random, (200, 5), &SMALL, 20);
        flat(out, random, (1 << 16) - 300, [2, 2], 500);
        typical(out, random, (200, 5), &SMALL, 20);
        force_lanes(out, random);
        out.finish();
        typical(out, random, (60, 5), &SMALL, 20);
    });
    topic.once_at(Level::Fast, "two segments in lanes and one in order", |out, random| {
        // The first fills up with positions, and the second with bytes.
        ending(out, random, [64, 64], &[104; 63], 0);
        typical(out, random, (800, 5), &SMALL, 20);
        flat(out, random, 1 << 14, [8, 8], 1);
        typical(out, random, (60, 5), &SMALL, 20);
    });
    for (name, model) in [("counted", COUNTED), ("adaptive", ADAPTIVE), ("direct", DIRECT)] {
        topic.once(&format!("blocks among items, values and {name} bins"), |out, random| {
            out.set_options(6, model, 0);
            // The last packet has so many items that its trailer takes three bytes.
            for sections in 1..9 {
                typical(out, random, (4, 6), &SMALL, 9);
                array(out, &random.bits([0, 30, 2100][sections % 2 + sections / 8 * 2], 32768));
                graded(out, random, [0, 30][sections / 2 % 2], 6);
                residuals(out, random, [0, 20][sections / 4 % 2], 6);
                typical(out, random, (4, 6), &SMALL, 9);
                out.finish();
            }
        });
    }
}

pub fn models(topic: &mut Topic) {
    topic.at_every_level("carried blocks, and a reset", |out, random| {
        out.set_options(8, ADAPTIVE, 1);
        for (count, spread) in [(5, 1), (30, 3), (0, 1), (750, 2), (60, 8), (5, 8)] {
            typical(out, random, (count, spread), &SMALL, 14);
            graded(out, random, 10, 4);
            out.finish();
        }
        out.reset();
        typical(out, random, (20, 8), &SMALL, 14);
    });
    for (name, model, carry) in [("carried", ADAPTIVE, 1), ("not carried", DIRECT, 0)] {
        topic.once(&format!("state that is copied within a packet, {name}"), |out, random| {
            out.set_options(8, model, carry);
            for is_in_lanes in [false, true] {
                typical(out, random, (60, 4), &SMALL, 14);
                out.finish();
                typical(out, random, (120, 6), &SMALL, 30);
                if is_in_lanes {
                    force_lanes(out, random);
                }
                out.copy();
                typical(out, random, (30, 6), &SMALL, 30);
                out.finish();
                out.switch();
                typical(out, random, (40, 8), &SMALL, 14);
                out.finish();
            }
        });
    }
    for (name, source, is_summary, model) in [
        ("blocks from a saved state", ADAPTIVE, false, ADAPTIVE),
        ("blocks from a saved summary, under the counted model", ADAPTIVE, true, COUNTED),
        ("blocks, values and direct bins from a saved state", DIRECT, false, DIRECT),
    ] {
        topic.once(name, |out, random| {
            let packet = |out: &mut Recorder, random: &mut Random, count: (u32, u32)| {
                typical(out, random, count, &[[4, 4], [4, 4], [4, 4], [66, 1]], 2);
                if model == DIRECT {
                    residuals(out, random, 8, 1);
                    graded(out, random, 30, 4);
                }
                out.finish();
            };
            out.set_options(4, source, 1);
            if is_summary {
                out.train();
            }
            packet(out, random, (400, 2));
            let trained = out.trained_model();
            out.set_options(4, model, u32::from(model == DIRECT));
            out.set_model(&trained);
            packet(out, random, (20, 2));
            force_lanes(out, random);
            packet(out, random, (100, 4));
            out.reset();
            packet(out, random, (20, 3));
            out.clear_model();
            packet(out, random, (20, 3));
        });
    }
}
