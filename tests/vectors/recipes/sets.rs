use qic_core::Level;

use crate::harness::{Random, Recorder, Topic, Values};

fn from_gaps(first: u64, gaps: &[u64]) -> Values {
    let sums = gaps.iter().scan(first, |sum, gap| {
        *sum += gap;
        Some(*sum)
    });
    [first].into_iter().chain(sums).collect()
}

fn keys(out: &mut Recorder, count: u32, size: u32, mut byte: impl FnMut(u32, u32) -> u64) {
    let mut keys: Vec<Values> =
        (0..count).map(|key| (0..size).map(|i| byte(key, i)).collect()).collect();
    keys.sort();
    out.item("sorted_keys", &[count, size], &keys.concat());
}

fn with_gaps(topic: &mut Topic, name: &str, gaps: impl Fn(&mut Random) -> Values) {
    topic.at_every_level(name, |out, random| {
        out.list("sorted64", &[], &from_gaps(random.below(1000), &gaps(random)));
    });
}

pub fn lists(topic: &mut Topic) {
    topic.at_every_level("short lists", |out, _| {
        for values in [&[][..], &[0], &[1], &[5, 5], &[0, 9, u32::MAX.into()]] {
            out.list("sorted32", &[], values);
        }
        out.list("sorted64", &[], &[0, u64::MAX]);
        out.list("sorted64", &[], &[u64::MAX; 3]);
    });
    topic.at_every_level("uniform sets", |out, random| {
        for (count, bound) in [(2000, 1500), (1000, 9000), (200, 1 << 32)] {
            let mut values = random.many(count, |random| random.below(bound));
            values.sort();
            out.list("sorted32", &[], &values);
        }
    });
    // The surplus of zeros makes raw low bits too dear, but is too small for classes to pay.
    topic.once_at(Level::Fast, "a bitmap of more than one block", |out, random| {
        let gaps = random.many(60_000, |random| match random.below(6) {
            0 => 0,
            _ => (0..).find(|_| random.below(22) == 0).unwrap(),
        });
        out.list("sorted32", &[], &from_gaps(0, &gaps));
    });
    with_gaps(topic, "a progression", |_| vec![12; 500]);
    with_gaps(topic, "a common factor", |r| r.many(300, |r| 7 + 1000 * r.skewed(20, 1)));
    with_gaps(topic, "clusters", |r| r.many(500, |r| r.of_any_length(5) << r.skewed(30, 2)));
    with_gaps(topic, "a bell of gaps", |r| r.many(1500, |r| (0..6).map(|_| r.below(40)).sum()));
    with_gaps(topic, "squares", |_| (0..500).map(|i| 2 * i + 1).collect());
    with_gaps(topic, "gaps with a period", |random| {
        let period = random.many(7, |random| random.below(1 << 20));
        (0..600).map(|i| period[i % 7] + random.below(3)).collect()
    });
    with_gaps(topic, "a few kinds of gap", |random| {
        let kinds = random.many(9, |random| random.below(1 << 30));
        random.many(800, |random| match random.below(50) {
            0 => random.below(1 << 30),
            _ => kinds[random.below(9) as usize],
        })
    });
    with_gaps(topic, "runs over several segments", |random| {
        random.many(140_000, |random| if random.below(900) == 0 { random.below(60) } else { 3 })
    });
    topic.at_every_level("keys", |out, random| {
        for (count, size) in [(0, 4), (1, 1), (1, 64), (40, 3), (30, 8), (20, 9), (12, 32)] {
            keys(out, count, size, |_, _| random.below(256));
        }
        keys(out, 3, 20, |_, _| 0);
        keys(out, 60, 20, |_, i| if i < 4 { random.below(256) } else { 0 });
        keys(out, 60, 24, |key, i| if i % 11 == 1 { key.into() } else { 0 });
    });
}
