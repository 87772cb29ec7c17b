use super::packed;
use crate::harness::{Random, Topic, Values, walk};

const ANY_END: u32 = u32::MAX;
const RADICES: [u32; 12] = [1, 2, 3, 10, 256, 1, 65537, u32::MAX, 7, 1 << 31, 5, 1000];

fn mixed_digits(random: &mut Random) -> Values {
    RADICES.iter().map(|&radix| random.below(radix.into())).collect()
}

fn permutation(random: &mut Random, count: u32) -> Values {
    let mut elements: Values = (0..count.into()).collect();
    random.shuffle(&mut elements);
    elements
}

fn tree(random: &mut Random, nodes: u32) -> Values {
    let mut bits = Vec::new();
    let mut subtrees = vec![u64::from(nodes)];
    while let Some(size) = subtrees.pop() {
        bits.push(u64::from(size > 0));
        if size > 0 {
            let left = random.below(size);
            subtrees.extend([size - 1 - left, left]);
        }
    }
    bits.pop();
    packed(&bits)
}

/// A run-length-limited (d, k) path, and the state in which it ends.
fn path(random: &mut Random, n: u32, d: u32, k: u32) -> (Values, u32) {
    let mut zeros = 0;
    let steps = random.many(n, |random| {
        let one = zeros == k || (zeros >= d && random.below(3) == 0);
        zeros = if one { 0 } else { zeros + 1 };
        one.into()
    });
    (steps, zeros)
}

fn random_walk(random: &mut Random, n: u32) -> (Values, u32) {
    let (mut steps, mut state) = (Values::new(), 0);
    while steps.len() < n as usize {
        let symbol = random.below(3);
        if let Some(next) = walk(steps.len() as u32, state, symbol as u8) {
            steps.push(symbol);
            state = next;
        }
    }
    (steps, state)
}

pub fn items(topic: &mut Topic) {
    topic.at_every_level("digits", |out, random| {
        for (count, radix) in [(0, 5), (9, 1), (100, 2), (300, 3), (50, 1000), (9, u32::MAX)] {
            out.list("digits", &[radix], &random.many(count, |random| random.below(radix.into())));
        }
        out.item("mixed_digits", &RADICES, &mixed_digits(random));
    });
    topic.once("mixed radices that repeat", |out, random| {
        let mut radices = vec![1; 40];
        radices.extend([3, 1000].repeat(60));
        random.shuffle(&mut radices);
        let digits: Values = radices.iter().map(|&radix| random.below(radix)).collect();
        out.item("mixed_digits", &radices.iter().map(|&r| r as u32).collect::<Vec<_>>(), &digits);
    });
    topic.once("mixed radices past the end of a chunk", |out, random| {
        let digit = |i| if i % 4001 == 0 { random.below(7) } else { 0 };
        out.list("spaced_digits", &[4001, 7], &(0..1_100_000).map(digit).collect::<Values>());
    });
    topic.at_every_level("permutations", |out, random| {
        for count in [0, 1, 2, 13, 300] {
            out.list("permutation", &[], &permutation(random, count));
        }
    });
    topic.at_every_level("trees", |out, random| {
        for nodes in [0, 1, 2, 30, 100, 3000] {
            out.item("tree", &[nodes], &tree(random, nodes));
        }
    });
    topic.at_every_level("paths", |out, random| {
        for (n, d, k, precision) in [(0, 1, 3, 8), (10, 0, 1, 32), (200, 1, 3, 8), (400, 2, 7, 32)]
        {
            let (steps, end) = path(random, n, d, k);
            out.list("path", &[precision, end, d, k], &steps);
            out.list("path", &[precision, ANY_END, d, k], &steps);
        }
        let (steps, end) = random_walk(random, 150);
        out.list("path", &[11, end], &steps);
        out.list("path", &[11, ANY_END], &steps);
    });
}

pub fn indices(topic: &mut Topic) {
    for precision in [8, 21, 32] {
        topic.once(&format!("precision {precision}"), |out, random| {
            for (n, k) in [(1, 0), (20, 7), (300, 40), (300, 220)] {
                out.stream("index", &[n, k, precision], &packed(&random.exactly(n, k)));
            }
            for (n, radix, levels) in [(100, 3, 1), (20, u32::MAX, 1), (150, 10, 2), (333, 3, 4)] {
                let digits = random.many(n, |random| random.below(radix.into()));
                out.stream("radix_index", &[n, radix, levels, precision], &digits);
            }
            let arguments = [&[precision], &RADICES[..]].concat();
            out.stream("mixed_index", &arguments, &mixed_digits(random));
            out.stream("permutation_index", &[60, precision], &permutation(random, 60));
            out.stream("tree_index", &[90, precision], &tree(random, 90));
            let (steps, end) = path(random, 200, 2, 7);
            out.stream("path_index", &[200, precision, end, 2, 7], &steps);
            out.stream("path_index", &[200, precision, ANY_END, 2, 7], &steps);
            out.stream("path_index", &[80, precision, ANY_END], &random_walk(random, 80).0);
        });
    }
    topic.once("tapered codes", |out, random| {
        for radix in [1, 2, 3, 8, 1000, u32::MAX] {
            let digits = random.many(25, |random| random.below(radix.into()));
            out.stream("tapered", &[25, radix], &digits);
        }
    });
}
