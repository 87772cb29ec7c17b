use super::bits::array;
use crate::harness::{Random, Recorder, Topic, Values};

const MODELS: [(&str, u32); 2] = [("counted", 0), ("adaptive", 1)];

/// Bins that take turns among `spread` contexts, from nearly all zeros to nearly all ones.
pub fn graded(out: &mut Recorder, random: &mut Random, count: u32, spread: u32) {
    let bin = |i: u32| {
        let rare = random.below(2 << (i % spread / 2 % 12)) == 0;
        u64::from(rare ^ (i % spread % 2 == 1))
    };
    out.list("bins", &[0, spread], &(0..count).map(bin).collect::<Values>());
}

fn one_context(out: &mut Recorder, context: u32, bins: &[u64]) {
    out.list("bins", &[context, 1], bins);
}

pub fn bins(topic: &mut Topic) {
    for (model, adaptive) in MODELS {
        topic.at_every_level(&format!("{model} contexts"), |out, random| {
            out.set_options(24, adaptive, 0);
            for count in [1, 50, 24_000] {
                graded(out, random, count, 24);
                out.finish();
            }
        });
        topic.at_every_level(&format!("own probabilities among {model} bins"), |out, random| {
            out.set_options(4, adaptive, 0);
            let bin = |i: u64| u64::from(random.below(65536) < 23 * i % 65537);
            out.list("bins_prob", &[0, 23], &(0..3000).map(bin).collect::<Values>());
            graded(out, random, 300, 4);
            for probability in [0, 3, 4, 15, 16, 32767, 32768, 65535, 65536] {
                out.list("bins_prob", &[probability, 0], &random.bits(40, 20000));
            }
        });
    }
    topic.once("every probability", |out, _| {
        let bins: Values = (0..=65536).map(|p| u64::from((p >= 32768) ^ (p % 499 == 0))).collect();
        out.list("bins_prob", &[0, 1], &bins);
    });
    topic.at_every_level("a long lane of every class", |out, random| {
        for rare in [30000, 26000, 21000, 17000, 13000, 9000, 6000, 4000, 2500, 1500] {
            out.list("bins_prob", &[rare, 0], &random.bits(600, rare.into()));
        }
        for rare in [700, 400, 150, 40, 10, 2] {
            out.list("bins_prob", &[rare, 0], &random.bits(20_000, rare.into()));
        }
    });
    topic.at_every_level("sure contexts that are surprised", |out, random| {
        out.set_options(2, 1, 0);
        for (count, density) in [(80_000, 30), (2000, 30000), (9000, 65500)] {
            one_context(out, 1, &random.bits(count, density));
        }
    });
    topic.at_every_level("lanes that end about a chunk's end", |out, random| {
        for (context, count) in [(0, 65535), (1, 65536), (2, 65537)] {
            one_context(out, context, &random.bits(count, 100));
        }
        one_context(out, 3, &[random.bits(65536, 65500), random.bits(3000, 5000)].concat());
    });
    topic.once("chunks of every capacity, in two lanes that take turns", |out, random| {
        out.list("bins", &[0, 2], &random.bits(150_000, 60));
        one_context(out, 0, &random.bits(2_400_000, 12));
    });
    topic.at_every_level("late lanes", |out, random| {
        out.set_options(1 << 16, 0, 0);
        out.list("bins", &[0, 1023], &random.bits(2046, 3000));
        for (context, count) in [(2000, 3000), (65535, 12_000), (1500, 2048), (1400, 9)] {
            one_context(out, context, &random.bits(count, 1000));
        }
        out.list("bins_prob", &[800, 0], &random.bits(2500, 800));
    });
    topic.at_every_level("trailers", |out, random| {
        for nbits in [1, 200, 300] {
            graded(out, random, 40, 3);
            array(out, &random.bits(nbits, 32768));
            out.finish();
        }
    });
    topic.once("a trailer of three bytes", |out, random| {
        array(out, &random.bits(33_000, 32768));
        graded(out, random, 40, 3);
    });
}

pub fn single_values(topic: &mut Topic) {
    topic.once("values that take nothing", |out, _| {
        out.list("bypass", &[0], &[0]);
        out.list("uniform", &[1], &[0]);
    });
    topic.at_every_level("bypass and uniform values", |out, random| {
        for nbits in [0, 1, 7, 31, 32] {
            out.list("bypass", &[nbits], &random.many(5, |random| random.below(1 << nbits)));
        }
        for n in [1, 2, 3, 1000, u32::MAX] {
            let values = random.many(9, |random| random.below(n.into()));
            out.list("uniform", &[n], &[values, vec![0, u64::from(n) - 1]].concat());
        }
    });
    topic.once("long runs of the highest and the lowest digit", |out, _| {
        for digit in [254, 0, 127] {
            out.list("uniform", &[255], &[digit; 40]);
            out.finish();
        }
    });
    for (model, adaptive) in MODELS {
        topic.at_every_level(&format!("{model} symbols and integers"), |out, random| {
            out.set_options(1 << 17, adaptive, 0);
            for (nbits, count) in [(1, 50), (4, 300), (16, 4)] {
                let symbols = random.many(count, |random| random.skewed(1 << nbits, 2));
                out.list("symbol", &[1 << 16, nbits], &symbols);
            }
            let edges = (0..=32).flat_map(|e| [(1u64 << e) - 1, (1u64 << e).saturating_sub(2)]);
            out.list("uint", &[0], &edges.collect::<Values>());
            out.list("uint", &[0], &random.many(200, |random| random.of_any_length(20)));
            let signed = |random: &mut Random| (random.of_any_length(9) as u32).wrapping_sub(9);
            out.list("sint", &[64], &random.many(200, |random| signed(random).into()));
            out.list("sint", &[64], &[0x8000_0000, 0x7FFF_FFFF, 0xFFFF_FFFF, 0]);
        });
    }
}

pub fn models(topic: &mut Topic) {
    let packet = |out: &mut Recorder, random: &mut Random, count| {
        graded(out, random, count, 20);
        out.finish();
    };
    topic.at_every_level("carried state, and a reset", |out, random| {
        out.set_options(20, 1, 1);
        (0..3).for_each(|_| packet(out, random, 600));
        out.reset();
        packet(out, random, 600);
    });
    topic.at_every_level("a trained model, without and with carry", |out, random| {
        out.set_options(40, 1, 1);
        packet(out, random, 11_000);
        out.list("bins", &[30, 3], &random.bits(20, 9000));
        out.finish();
        let model = out.trained_model();
        for carry in [0, 1] {
            out.set_options(40, 1, carry);
            out.set_model(&model);
            packet(out, random, 400);
            out.list("bins", &[28, 8], &random.bits(100, 9000));
            packet(out, random, 400);
            out.reset();
            packet(out, random, 400);
        }
    });
    topic.once("a model without entries", |out, random| {
        out.set_options(20, 1, 0);
        out.set_model(&out.trained_model());
        packet(out, random, 100);
    });
}
