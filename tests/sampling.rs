//! Choices that rest on a sample: no period in the input may mislead them.

use fastrand::Rng;
use qic_core::{Decoder, Encoder, Level, Options, Result, frame};

const MIB: usize = 1 << 20;

fn at(level: Level) -> Options {
    let mut options = Options::default();
    options.level = level;
    options
}

fn packet(level: Level, encode: impl FnOnce(&mut Encoder) -> Result<()>) -> Vec<u8> {
    let mut encoder = Encoder::new(&at(level)).unwrap();
    encode(&mut encoder).unwrap();
    encoder.packet().unwrap().to_vec()
}

fn read(packet: &[u8], decode: impl FnOnce(&mut Decoder) -> Result<()>) {
    let mut decoder = Decoder::new(&Options::default()).unwrap();
    decoder.start(packet).unwrap();
    decode(&mut decoder).unwrap();
    decoder.finish().unwrap();
}

type Fill = fn(&mut Rng, &mut [u8]);

const BLANK: Fill = |_, bytes| bytes.fill(0);
const BASES: Fill = |rng, bytes| bytes.fill_with(|| b"ACGT"[rng.usize(..4)]);
const PIXELS: Fill = |rng, bytes| bytes.fill_with(|| 120 + rng.u8(..8) + rng.u8(..8));
const BITMAP: Fill = |rng, bytes| {
    let density = rng.u8(..128);
    bytes.fill_with(|| (0..8).fold(0, |byte, _| 2 * byte + u8::from(rng.u8(..) < density)));
};

/// Records of `period` bytes, of which the first `head_size` differ from the rest.
fn records(size: usize, period: usize, head_size: usize, head: Fill, body: Fill) -> Vec<u8> {
    let (mut rng, mut content) = (Rng::with_seed(period as u64), vec![0; size]);
    for record in content.chunks_mut(period) {
        let (first, rest) = record.split_at_mut(head_size.min(record.len()));
        head(&mut rng, first);
        body(&mut rng, rest);
    }
    content
}

/// Where the frame of `content` is over 5% larger than the better of bits and symbols.
fn frame_faults(content: &[u8], name: &str) -> Vec<String> {
    let fault = |level| {
        let mut frame = vec![0; frame::compress_bound(content.len()).unwrap()];
        let size = frame::compress(&at(level), content, &mut frame).unwrap();
        let mut back = vec![0; content.len()];
        frame::decompress(&Options::default(), &frame[..size], &mut back).unwrap();
        assert!(back == content, "{name}");
        let bits = packet(level, |encoder| encoder.encode_bits(content, 8 * content.len() as u64));
        let symbols = packet(level, |encoder| encoder.encode_symbols8(content));
        let least = bits.len().min(symbols.len());
        (size > least + least / 20 + 100).then(|| format!("{name}, {level:?}: {size} for {least}"))
    };
    [Level::Fast, Level::Default].into_iter().filter_map(fault).collect()
}

#[test]
fn frames_of_records_get_the_better_method() {
    let mut faults = Vec::new();
    for (name, head, body) in [
        ("bitmap, bases", BITMAP, BASES),
        ("blank, bases", BLANK, BASES),
        ("margin, pixels", BLANK, PIXELS),
        ("bases, bitmap", BASES, BITMAP),
    ] {
        for (size, period) in [(MIB, 1024), (MIB, 4096), (MIB, 16384), (192_000, 3000)] {
            let content = records(size, period, 256, head, body);
            faults.extend(frame_faults(&content, &format!("{name} every {period}")));
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn frames_get_the_better_method_for_what_a_sample_can_miss() {
    let mut faults = Vec::new();
    for start in (0..MIB - 4096).step_by(77_777) {
        let mut content = vec![0; MIB];
        let mut rng = Rng::with_seed(start as u64);
        (0..1500).for_each(|_| content[start + rng.usize(..4096)] = 0x5A);
        faults.extend(frame_faults(&content, &format!("an island at {start}")));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

/// Every long stretch has the same counts, so only short ones show that the symbols come in runs.
#[test]
fn symbols_that_change_with_a_period_are_followed() {
    let mut faults = Vec::new();
    for period in [2048, 4096, 16384] {
        let content = records(MIB / 4, period, period / 2, BLANK, BASES);
        for level in [Level::Default, Level::Best] {
            let packet = packet(level, |encoder| encoder.encode_symbols8(&content));
            let mut back = vec![0; content.len()];
            read(&packet, |decoder| decoder.decode_symbols8(&mut back));
            assert!(back == content);
            // Two bits for each base, and little for where the bases are.
            if packet.len() > content.len() / 8 * 21 / 20 {
                faults.push(format!("every {period}, {level:?}: {}", packet.len()));
            }
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

fn list_size(gaps: &[u64], level: Level) -> usize {
    let sums = gaps.iter().scan(0, |sum, gap| {
        *sum += gap;
        Some(*sum)
    });
    let values: Vec<u64> = [0].into_iter().chain(sums).collect();
    let packet = packet(level, |encoder| encoder.encode_sorted64(&values));
    let mut back = vec![0; values.len()];
    read(&packet, |decoder| decoder.decode_sorted64(&mut back));
    assert!(back == values);
    packet.len()
}

/// A gap from its index.
type Gap = fn(&mut Rng, u64) -> u64;

/// Where the size of a list with one `odd` gap in each period varies by over 10% with that gap's
/// place. The periods are the strides of evenly spaced samples of 4,096, 512, 64, 48 or 24 gaps.
fn list_faults(name: &str, odd: Gap, usual: Gap) -> Vec<String> {
    let mut faults = Vec::new();
    for (count, period) in [(65536, 17), (65536, 1025), (65536, 1367), (65536, 2729)]
        .into_iter()
        .chain([(4500, 9), (4500, 71), (4500, 95), (4500, 185)])
    {
        for level in [Level::Fast, Level::Default, Level::Best] {
            let sizes = [0, 64, 3, 5].map(|phase| {
                let mut rng = Rng::with_seed(period);
                let gap = |i| if i % period == phase % period { odd } else { usual }(&mut rng, i);
                list_size(&(0..count).map(gap).collect::<Vec<_>>(), level)
            });
            let (least, most) = (sizes.iter().min().unwrap(), sizes.iter().max().unwrap());
            if *most > least + least / 10 + 16 {
                faults.push(format!("{name}, {count} with period {period}, {level:?}: {sizes:?}"));
            }
        }
    }
    faults
}

#[test]
fn the_size_of_a_list_does_not_depend_on_where_its_period_starts() {
    const WILD: Gap = |rng, _| rng.u64(..1 << 20);
    let faults = [
        list_faults("runs", WILD, |_, _| 1 << 19),
        list_faults("classes", WILD, |rng, _| rng.u64(..4) << rng.u64(..16)),
        list_faults("palette", WILD, |rng, _| [1000, 61_003, 86_400, 700_001][rng.usize(..4)]),
        list_faults("differences", WILD, |rng, i| 100_000 + 9 * i + rng.u64(..4)),
        list_faults("jitter", |_, _| 0, |rng, i| 100_000 + 9 * i + rng.u64(..4)),
    ]
    .concat();
    assert!(faults.is_empty(), "{faults:#?}");
}
