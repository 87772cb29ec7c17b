use super::bins::graded;
use super::bits::array;
use super::{ADAPTIVE, DIRECT};
use crate::harness::{Random, Recorder, Topic, Values};

fn packet(out: &mut Recorder, random: &mut Random, count: u32) {
    graded(out, random, count, 24);
    out.finish();
}

pub fn bins(topic: &mut Topic) {
    topic.once("direct contexts", |out, random| {
        out.set_options(24, DIRECT, 0);
        for count in [0, 1, 2, 50, 12_000] {
            packet(out, random, count);
        }
    });
    topic.once("direct sections with and without a closing byte", |out, random| {
        out.set_options(24, DIRECT, 0);
        (3..27).for_each(|count| packet(out, random, count));
    });
    topic.once("direct contexts at both ends of their range", |out, random| {
        out.set_options(2, DIRECT, 0);
        for (count, density) in [(6000, 0), (40, 30000), (9000, 65536), (3000, 65400), (9000, 9)] {
            out.list("bins", &[1, 1], &random.bits(count, density));
        }
    });
    topic.once("own probabilities among direct bins", |out, random| {
        out.set_options(4, DIRECT, 0);
        let bin = |i: u64| u64::from(random.below(65536) < 61 * i % 65537);
        out.list("bins_prob", &[0, 61], &(0..1100).map(bin).collect::<Values>());
        graded(out, random, 300, 4);
        for probability in [0, 1, 3, 4, 32767, 32768, 65533, 65535, 65536] {
            out.list("bins_prob", &[probability, 0], &random.bits(12, 32768));
        }
    });
    topic.once("direct symbols and integers among items", |out, random| {
        out.set_options(256, DIRECT, 0);
        out.list("symbol", &[128, 4], &random.many(100, |random| random.skewed(16, 2)));
        array(out, &random.bits(300, 9000));
        out.list("uint", &[0], &random.many(60, |random| random.of_any_length(32)));
        out.list("sint", &[64], &[0x8000_0000, 0x7FFF_FFFF, 0xFFFF_FFFF, 0]);
    });
    topic.once("carried direct bins, and a reset", |out, random| {
        out.set_options(24, DIRECT, 1);
        [600, 0, 30, 600].into_iter().for_each(|count| packet(out, random, count));
        out.reset();
        packet(out, random, 600);
    });
}

pub fn models(topic: &mut Topic) {
    for (name, source) in [("blends", DIRECT), ("estimators", ADAPTIVE)] {
        topic.once(&format!("direct bins from saved {name}"), |out, random| {
            out.set_options(40, source, 1);
            graded(out, random, 5000, 24);
            out.list("bins", &[24, 1], &random.bits(3000, 0));
            out.list("bins", &[25, 1], &random.bits(3000, 65536));
            out.list("bins", &[30, 3], &random.bits(8, 9000));
            out.finish();
            let model = out.trained_model();
            for carry in [0, 1] {
                out.set_options(40, DIRECT, carry);
                out.set_model(&model);
                out.list("bins", &[24, 12], &random.bits(100, 20000));
                (0..2).for_each(|_| packet(out, random, 300));
                out.reset();
                packet(out, random, 300);
                out.clear_model();
                packet(out, random, 300);
            }
        });
    }
    for (name, model) in [("adaptive", ADAPTIVE), ("direct", DIRECT)] {
        topic.once(&format!("{name} bins from probabilities"), |out, random| {
            let probabilities = [0, 1, 255, 256, 1023, 1024, 20000, 32768, 65279, 65280, 65536];
            let confidences = [0, 1, 2, 16, 17, 511, u32::MAX];
            let pairs = probabilities.map(|p| confidences.map(|confidence| [p, confidence]));
            let pairs = pairs.as_flattened();
            out.set_options(pairs.len() as u32, model, 0);
            out.make_model("probabilities", pairs.as_flattened(), None);
            let bin = |pair: &[u32; 2]| u64::from(random.below(70000) < u64::from(pair[0]) + 2000);
            let bins: Values = pairs.iter().cycle().take(20 * pairs.len()).map(bin).collect();
            out.list("bins", &[0, pairs.len() as u32], &bins);
        });
    }
}
