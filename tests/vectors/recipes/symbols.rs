use crate::harness::{Random, Topic, Values};

/// Bytes below `alphabet` that mostly follow from the `order` bytes before them.
pub fn chain(random: &mut Random, count: u32, alphabet: u64, order: u32) -> Values {
    let (mut last, mut before) = (0, 0);
    random.many(count, |random| {
        let expected = 5 * last + if order == 2 { 3 * before } else { 0 };
        (before, last) = (last, (expected + random.skewed(alphabet, 5)) % alphabet);
        last + 40
    })
}

/// `common`, or about once in `period` one of the few symbols above it.
fn mostly(random: &mut Random, count: u32, common: u64, period: u64) -> Values {
    random.many(count, |random| match random.below(period) {
        0 => common + 1 + random.below(3),
        _ => common,
    })
}

pub fn arrays(topic: &mut Topic) {
    topic.at_every_level("short arrays", |out, random| {
        for count in [0, 1, 2, 30] {
            let symbols = random.many(count, |random| random.skewed(256, 3));
            out.list("symbols8", &[], &symbols);
            out.list("symbols16", &[], &symbols);
            (0..3).for_each(|order| out.list("markov8", &[order], &symbols));
            out.finish();
        }
    });
    topic.at_every_level("one repeated symbol", |out, _| {
        out.list("symbols8", &[], &[200; 1000]);
        out.list("symbols16", &[], &[65535; 1000]);
        (1..3).for_each(|order| out.list("markov8", &[order], &[7; 1000]));
    });
    topic.at_every_level("bytes", |out, random| {
        for (count, alphabet, skew) in
            [(500, 2, 1), (1000, 5, 1), (700, 16, 0), (300, 256, 0), (2000, 256, 1), (4000, 256, 7)]
        {
            out.list("symbols8", &[], &random.many(count, |random| random.skewed(alphabet, skew)));
        }
        out.list("symbols8", &[], &random.many(600, |random| 51 * random.skewed(6, 1)));
    });
    topic.once("every byte, in tiers", |out, random| {
        let skewed = random.many(2000, |random| random.skewed(256, 5));
        out.list("symbols8", &[], &[(0..256).collect(), skewed].concat());
    });
    topic.at_every_level("wide symbols", |out, random| {
        out.list("symbols16", &[], &random.many(100, |random| random.below(65536)));
        out.list("symbols16", &[], &random.many(600, |random| 9362 * random.skewed(8, 1)));
        out.list("symbols16", &[], &random.many(2000, |random| random.skewed(3000, 3)));
    });
    topic.at_every_level("Markov sources", |out, random| {
        out.list("markov8", &[1], &chain(random, 3000, 23, 1));
        out.list("markov8", &[2], &chain(random, 4000, 11, 2));
        out.list("markov8", &[2], &chain(random, 1000, 23, 1));
        out.list("markov8", &[1], &random.many(200, |random| random.below(256)));
    });
    topic.at_every_level("Markov sources either side of the bound on lanes", |out, random| {
        for (count, order) in [(4095, 1), (4096, 1), (4103, 2)] {
            out.list("markov8", &[order], &chain(random, count, 3, order));
        }
    });
    topic.at_every_level("two sources that take turns", |out, random| {
        let pairs = chain(random, 1000, 7, 1).into_iter().zip(chain(random, 1000, 7, 1));
        out.list("markov8", &[2], &pairs.flat_map(|(a, b)| [a, b]).collect::<Values>());
    });
    topic.at_every_level("blocks that keep a table, and that change it", |out, random| {
        let pieces = [(140_000, 1), (7456, 1), (16_384, 60), (9000, 130)];
        let symbols = pieces.map(|(count, common)| mostly(random, count, common, 400));
        out.list("symbols8", &[], &symbols.concat());
    });
    topic.once("wide symbols past the end of a span", |out, random| {
        out.list("symbols16", &[], &mostly(random, (1 << 19) + 3000, 510, 5000));
    });
    topic.once("a Markov source past the end of a span", |out, _| {
        out.list("markov8", &[1], &(0..(1 << 22) + 500).map(|i| i % 5).collect::<Values>());
    });
}
