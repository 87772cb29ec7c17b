use super::packed;
use crate::harness::{Random, Recorder, Topic, Values};

const BLOCK: u32 = 1 << 20;

pub fn array(out: &mut Recorder, bits: &[u64]) {
    out.item("bits", &[bits.len() as u32], &packed(bits));
}

/// Bits that each come back 64 places on, `changed` or not: no count of pairs is less likely.
fn echoes(random: &mut Random, runs: u32, density: u64, changed: impl Fn(u64) -> u64) -> Values {
    let run = |_| {
        let first = random.bits(64, density);
        let second = first.iter().map(|&bit| changed(bit)).collect();
        [first, second].concat()
    };
    (0..runs).flat_map(run).collect()
}

pub fn arrays(topic: &mut Topic) {
    topic.once("an empty packet", |out, _| out.finish());
    topic.at_every_level("tiny packets", |out, random| {
        for (n, k) in [(0, 0), (1, 0), (1, 1), (2, 1), (7, 3), (9, 1), (64, 2), (65, 63)] {
            array(out, &random.exactly(n, k));
            out.finish();
        }
    });
    topic.at_every_level("either side of each bound on a leaf", |out, random| {
        for n in [64, 65, 255, 256, 257] {
            for k in [2, 3, 8, 9, 20, 21, 48, 49] {
                array(out, &random.exactly(n, if k % 4 == 0 { n - k } else { k }));
            }
        }
    });
    topic.at_every_level("either side of the bound on gaps", |out, random| {
        for n in [2000, 6000, 30_001] {
            array(out, &random.exactly(n, 256));
            array(out, &random.exactly(n, 257));
        }
    });
    topic.at_every_level("every density", |out, random| {
        for density in [32768, 31500, 29000, 24000, 16384, 8192, 4096, 1024, 256, 16] {
            array(out, &random.bits(4999, density));
            array(out, &random.bits(3000, 65536 - density));
        }
    });
    topic.at_every_level("long cycles", |out, random| {
        array(out, &random.bits(40_001, 12000));
        array(out, &random.bits(150_000, 64800));
    });
    topic.at_every_level("pairs that defy the count", |out, random| {
        array(out, &echoes(random, 32, 6000, |bit| bit));
        array(out, &echoes(random, 32, 20000, |_| 0));
        array(out, &echoes(random, 8, 20000, |bit| 1 - bit));
    });
    topic.at_every_level("changes of density", |out, random| {
        let pieces = [(8192, 0), (4096, 32768), (20000, 300), (3000, 65536), (9000, 60000)];
        array(out, &pieces.map(|(n, density)| random.bits(n, density)).concat());
    });
    topic.at_every_level("blocks of every kind", |out, random| {
        let block = BLOCK as usize / 8;
        let mut bytes = [vec![0; 4 * block], vec![255; 2 * block], vec![0; block]].concat();
        for _ in 0..200 {
            bytes[2 * block + random.below(2 * block as u64) as usize] = 16;
        }
        bytes.extend(random.many(125, |random| random.below(256)));
        out.item("bits", &[8 * bytes.len() as u32], &bytes);
    });
}

pub fn pumps(topic: &mut Topic) {
    let pumps: [&[u32]; 7] =
        [&[1], &[2], &[3, 128, 256, 256, 0], &[3, 128, 1024, 256, 1], &[4, 2], &[4, 16], &[4, 128]];
    for settings in pumps {
        topic.once(&format!("EP{} {:?}", settings[0], &settings[1..]), |out, random| {
            for (n, density) in [(0, 0), (77, 65536), (3001, 20000), (6000, 64000)] {
                out.stream("pump", &[&[n], settings].concat(), &packed(&random.bits(n, density)));
            }
        });
    }
}
