use qic_core::frame::{Chain, Compressor};

use super::packed;
use super::symbols::chain;
use crate::harness::{Topic, widen};

pub fn frames(topic: &mut Topic) {
    topic.at_every_level("stored content", |out, random| {
        out.stream("frame", &[], &[]);
        out.stream("frame", &[], &widen(b"a"));
        out.stream("frame", &[], &random.many(200, |random| random.below(256)));
    });
    topic.at_every_level("content for each method", |out, random| {
        out.stream("frame", &[], &packed(&random.bits(16_000, 3000)));
        out.stream("frame", &[], &random.many(2000, |random| 100 + random.skewed(30, 1)));
        out.stream("frame", &[], &chain(random, 6000, 23, 1));
        out.stream("frame", &[], &chain(random, 9000, 11, 2));
    });
    topic.once("a full chunk and a short one", |out, random| {
        let mut content = vec![0; (1 << 20) + 5000];
        for _ in 0..100 {
            content[random.below(1 << 20) as usize] = 1 << random.below(8);
        }
        out.stream("frame", &[], &content);
    });
    topic.at_every_level("the caller's chunks, some empty", |out, random| {
        let mut compressor = Compressor::new(&out.options).unwrap();
        let (mut links, mut frame, mut content) = (Chain::default(), Vec::new(), Vec::new());
        for (size, last) in [(500, false), (0, false), (3, false), (0, true)] {
            let piece: Vec<u8> = (0..size).map(|_| random.skewed(40, 2) as u8).collect();
            let chunk = compressor.chunk(&piece).unwrap();
            links.link(chunk, last).unwrap();
            frame.extend_from_slice(chunk);
            content.extend(piece);
        }
        out.coded_stream("frame", &[], frame, &widen(&content));
    });
}
