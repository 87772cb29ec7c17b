use crate::harness::{Random, Topic, Values};

pub fn streams(topic: &mut Topic) {
    for (rule, name) in (0..).zip(["mixing", "proportional", "window"]) {
        topic.once(name, |out, random| {
            for rate in 4..=10 {
                // The skew turns round halfway, so that contexts must forget.
                let symbol = |i: u64| match i < 300 {
                    true => random.skewed(i % 15 + 2, 2),
                    false => i % 15 + 1 - random.skewed(i % 15 + 2, 4),
                };
                let symbols: Values = (0..600).map(symbol).collect();
                out.list_stream("arith_symbols", &[rule, rate, 225], &symbols);
            }
            for (count, rate, period, skew) in [(5, 8, 1, 0), (300, 5, 77, 0), (1500, 10, 1500, 6)]
            {
                let bytes = random.many(count, |random| random.skewed(256, skew));
                out.list_stream("arith_bytes", &[rule, rate, period], &bytes);
            }
            let surprises = [vec![255; 700], vec![0], vec![255; 700], vec![0; 700]].concat();
            out.list_stream("arith_bytes", &[rule, 4, 5000], &surprises);
        });
    }
    topic.once("Zakharov's code", |out, random| {
        out.list_stream("zakharov", &[4, 4, 2, 1, 2], &[0, 1, 1, 0, 3, 0, 2, 0, 3]);
        out.list_stream("zakharov", &[1], &[0; 20]);
        out.list_stream("zakharov", &[7], &[]);
        let symbols = random.many(200, |random| 2 * random.skewed(3, 1));
        out.list_stream("zakharov", &[5, 900_001, 0, 70_000, 0, 3], &symbols);
        out.list_stream("zakharov", &[256], &random.many(400, |random| random.skewed(256, 3)));
    });
    topic.once("Zakharov's code, until its counts are halved", |out, random| {
        out.list_stream("zakharov", &[2], &random.bits(66_000, 65000));
    });
}

pub fn precise_streams(topic: &mut Topic) {
    const RULE: u32 = 3;
    topic.once("every rate and alphabet", |out, random| {
        for rate in 4..=15 {
            let symbol = |i: u64| match i < 300 {
                true => random.skewed(i % 15 + 2, 2),
                false => i % 15 + 1 - random.skewed(i % 15 + 2, 4),
            };
            let symbols: Values = (0..600).map(symbol).collect();
            out.list_stream("arith_symbols", &[RULE, rate, 225], &symbols);
        }
    });
    topic.once("to the floor and back", |out, _| {
        let surprises = [vec![255; 700], vec![0], vec![255; 700], vec![0; 700]].concat();
        out.list_stream("arith_bytes", &[RULE, 4, 5000], &surprises);
    });
    topic.once("rare bytes, until the slowest rate is reached", |out, random| {
        let byte =
            |random: &mut Random| if random.below(500) == 0 { random.below(256) } else { 77 };
        out.list_stream("arith_bytes", &[RULE, 15, 30_000], &random.many(70_000, byte));
    });
}
