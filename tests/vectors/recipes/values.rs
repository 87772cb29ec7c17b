use qic_core::Level;

use super::bins::graded;
use super::bits::array;
use super::{ADAPTIVE, COUNTED, DIRECT};
use crate::harness::{Random, Recorder, Topic, Values};

const MODELS: [(&str, u32); 2] = [("counted", COUNTED), ("adaptive", ADAPTIVE)];

pub fn signed(value: i64) -> u64 {
    (value as u32).into()
}

/// A value within `scale` of zero, and mostly much nearer. It is negative with these odds of 8.
fn residual(random: &mut Random, scale: u64, odds: u64) -> u64 {
    let size = random.skewed(scale + 1, 1) as i64;
    signed(if random.below(8) < odds { -size } else { size })
}

/// Values that take turns among `spread` contexts, of several scales and leanings.
pub fn residuals(out: &mut Recorder, random: &mut Random, count: u32, spread: u32) {
    let value = |i: u32| {
        let context = (i % spread) as usize;
        residual(random, [1, 3, 9, 30, 200][context % 5], [4, 1, 4, 7, 3, 5][context % 6])
    };
    out.list("signed", &[0, spread], &(0..count).map(value).collect::<Values>());
}

/// Both ends of every octave, with both signs.
pub fn edges() -> Values {
    let sizes = (0..32).flat_map(|octave| [1i64 << octave, (1 << octave) - 1]);
    sizes.flat_map(|size| [signed(size), signed(-size)]).collect()
}

/// Values that are nearly all zero, so that a full segment takes few bytes.
pub fn sparse(out: &mut Recorder, random: &mut Random, count: u32, spread: u32) {
    let value =
        |random: &mut Random| if random.below(2000) == 0 { residual(random, 40, 4) } else { 0 };
    out.list("signed_array", &[0, spread], &random.many(count, value));
}

/// One context whose scale changes, which the running magnitudes follow and pooling cannot.
fn drifting(out: &mut Recorder, random: &mut Random) {
    for scale in [1, 40, 2] {
        out.list("signed", &[0, 1], &random.many(2500, |random| residual(random, scale, 4)));
    }
}

pub fn segments(topic: &mut Topic) {
    for (name, model) in MODELS {
        topic.once(&format!("{name} values in order"), |out, random| {
            out.set_options(12, model, 0);
            for count in [1, 2, 40, 900] {
                residuals(out, random, count, 12);
                out.finish();
            }
        });
        topic.at_every_level(&format!("{name} values in lanes"), |out, random| {
            out.set_options(3, model, 0);
            residuals(out, random, 9000, 3);
        });
        topic.once(&format!("{name} values of every size"), |out, random| {
            out.set_options(4, model, 0);
            out.list("signed", &[0, 1], &edges());
            out.list("unsigned", &[1, 1], &[u32::MAX.into(), 0, (u32::MAX - 1).into()]);
            out.finish();
            // So many that they go in lanes.
            sparse(out, random, 66_000, 1);
            out.list("signed", &[1, 1], &edges());
            out.list("signed", &[2, 1], &[signed(i32::MIN.into()); 40]);
            out.list("unsigned", &[3, 1], &random.many(300, |random| random.of_any_length(32)));
        });
    }
    topic.once("values that climb through the classes", |out, random| {
        out.set_options(1, ADAPTIVE, 0);
        let value = |i: u64| residual(random, (4 + i / 4 % 4) << (i / 16) >> 3, 4);
        out.list("signed", &[0, 1], &(0..16 * 32).map(value).collect::<Values>());
        for octave in 27..32 {
            out.list("signed", &[0, 1], &[(1 << octave) - 1; 60]);
        }
    });
    topic.once_at(Level::Fast, "counted values that are routed", |out, random| {
        out.set_options(1, COUNTED, 0);
        drifting(out, random);
    });
    topic.once("pooled contexts, and unordered bytes with and without escapes", |out, random| {
        out.set_options(1 << 16, COUNTED, 0);
        let symbols = [200, 3, 97, 254, 31, 140];
        for (context, rare) in [(65535, 77), (500, 255), (501, 1000)] {
            let symbol = |random: &mut Random| match random.below(300) {
                0 => rare,
                _ => symbols[random.skewed(5, 1) as usize + usize::from(rare == 255)],
            };
            out.list("unsigned", &[context, 1], &random.many(2000, symbol));
            residuals(out, random, 900, 60);
            out.finish();
        }
    });
    topic.once("a routed segment and one in order, then carried", |out, random| {
        out.set_options(5, ADAPTIVE, 1);
        sparse(out, random, (1 << 18) - 2000, 2);
        residuals(out, random, 2300, 5);
        out.finish();
        residuals(out, random, 300, 5);
    });
    topic.once_at(Level::Fast, "two pooled segments and a routed one", |out, random| {
        out.set_options(3, COUNTED, 0);
        sparse(out, random, (1 << 20) - 900, 2);
        residuals(out, random, 1800, 3);
        sparse(out, random, (1 << 20) - 900, 1);
        drifting(out, random);
    });
    for (name, model) in [MODELS[0], MODELS[1], ("direct", DIRECT)] {
        topic.once(&format!("values among items and {name} bins"), |out, random| {
            out.set_options(6, model, 0);
            for (nbits, bins) in [(1, 0), (0, 30), (30, 30), (4200, 30)] {
                residuals(out, random, 20, 6);
                array(out, &random.bits(nbits, 32768));
                graded(out, random, bins, 6);
                residuals(out, random, 20, 6);
                out.finish();
            }
        });
    }
}

pub fn models(topic: &mut Topic) {
    let packet = |out: &mut Recorder, random: &mut Random, count, spread| {
        residuals(out, random, count, spread);
        graded(out, random, 30, 4);
        out.finish();
    };
    topic.once_at(Level::Fast, "carried values, and a reset", |out, random| {
        out.set_options(8, ADAPTIVE, 1);
        for (count, spread) in [(200, 3), (0, 1), (6000, 2), (300, 8), (6000, 2), (100, 8)] {
            packet(out, random, count, spread);
        }
        out.reset();
        packet(out, random, 100, 8);
    });
    for (name, model) in [MODELS[1], ("direct", DIRECT)] {
        topic.once(&format!("{name} state that is copied within a packet"), |out, random| {
            out.set_options(8, model, 1);
            packet(out, random, 200, 4);
            residuals(out, random, 150, 6);
            graded(out, random, 50, 6);
            out.copy();
            packet(out, random, 150, 6);
            out.switch();
            packet(out, random, 200, 8);
        });
    }
    for (name, source, is_summary, model) in [
        ("adaptive values from a saved state", ADAPTIVE, false, ADAPTIVE),
        ("counted values from a saved summary", ADAPTIVE, true, COUNTED),
        ("values and direct bins from a saved state", DIRECT, false, DIRECT),
    ] {
        topic.once(name, |out, random| {
            out.set_options(4, source, 1);
            if is_summary {
                out.train();
            }
            packet(out, random, 300, 1);
            let trained = out.trained_model();
            out.set_options(4, model, u32::from(model == DIRECT));
            out.set_model(&trained);
            packet(out, random, 60, 1);
            packet(out, random, 60, 4);
            out.reset();
            packet(out, random, 60, 2);
            out.clear_model();
            packet(out, random, 60, 2);
        });
    }
}
