//! Sizes and round trips of bit arrays.

use qic_core::{Decoder, Encoder, Level, Options};

const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

fn bernoulli(rng: &mut fastrand::Rng, nbits: usize, density: f64) -> Vec<u8> {
    let rare = density.min(1.0 - density);
    let mut bits = vec![if density > 0.5 { 0xFF } else { 0 }; nbits / 8];
    let mut gap = || ((1.0 - rng.f64()).ln() / (1.0 - rare).ln()) as usize;
    let mut at = gap();
    while at < nbits {
        bits[at / 8] ^= 1 << (at % 8);
        at += gap() + 1;
    }
    bits
}

/// log2 C(n, k) + log2(n + 1), in bytes.
fn bound(bits: &[u8]) -> f64 {
    let n = 8 * bits.len();
    let k: usize = bits.iter().map(|byte| byte.count_ones() as usize).sum();
    let index: f64 = (0..k.min(n - k)).map(|i| ((n - i) as f64 / (i + 1) as f64).log2()).sum();
    (index + ((n + 1) as f64).log2()) / 8.0
}

/// Round-trips `bits`, which has none set past `nbits`, and returns the packet's size.
fn coded_size(level: Level, bits: &[u8], nbits: u64) -> usize {
    let mut options = Options::default();
    options.level = level;
    let mut encoder = Encoder::new(&options).unwrap();
    encoder.encode_bits(bits, nbits).unwrap();
    let packet = encoder.packet().unwrap();
    let mut decoder = Decoder::new(&Options::default()).unwrap();
    let mut decoded = vec![0x55; bits.len()];
    decoder.start(packet).unwrap();
    decoder.decode_bits(&mut decoded, nbits).unwrap();
    decoder.finish().unwrap();
    assert!(decoded == bits);
    packet.len()
}

/// From 1/4096 to 4095/4096, `per_octave` to each doubling of the odds.
fn densities(per_octave: i32) -> impl Iterator<Item = f64> {
    let odds = move |step: i32| 4095f64.powf(f64::from(step) / f64::from(12 * per_octave));
    (-12 * per_octave..=12 * per_octave).map(move |step| odds(step) / (1.0 + odds(step)))
}

/// The mean bound, and the mean size at the default and the best level.
fn mean_sizes(rng: &mut fastrand::Rng, nbits: usize, density: f64, count: usize) -> [f64; 3] {
    let mut sums = [0.0; 3];
    for _ in 0..count {
        let bits = bernoulli(rng, nbits, density);
        sums[0] += bound(&bits);
        sums[1] += coded_size(Level::Default, &bits, nbits as u64) as f64;
        sums[2] += coded_size(Level::Best, &bits, nbits as u64) as f64;
    }
    sums.map(|sum| sum / count as f64)
}

#[test]
fn megabit_arrays_stay_near_the_bound() {
    let mut rng = fastrand::Rng::with_seed(1);
    for density in densities(4) {
        let [bound, default, best] = mean_sizes(&mut rng, 1 << 20, density, 4);
        assert!(default <= bound * 1.0025 + 4.0, "{density}: {default} for {bound}");
        assert!(best <= bound * 1.0005 + 3.0, "{density}: {best} for {bound}");
    }
}

#[test]
fn short_arrays_stay_within_two_bytes_at_the_best_level() {
    let mut rng = fastrand::Rng::with_seed(2);
    for density in densities(4) {
        let [bound, _, best] = mean_sizes(&mut rng, 4096, density, 40);
        assert!(best <= bound + 2.0, "{density}: {best} for {bound}");
    }
}

#[test]
fn random_and_constant_arrays_of_many_blocks_cost_a_few_bytes() {
    let mut random = vec![0; 5 << 20];
    fastrand::Rng::with_seed(3).fill(&mut random);
    let nbits = 8 * random.len() as u64;
    for level in LEVELS {
        assert!(coded_size(level, &random, nbits) <= random.len() + 2);
        assert!(coded_size(level, &random[..100], 800) <= 101);
        assert!(coded_size(level, &vec![0; random.len()], nbits) <= 2);
        assert!(coded_size(level, &vec![0xFF; random.len()], nbits) <= 2);
        assert_eq!(coded_size(level, &[], 0), 0);
    }
}

#[test]
fn the_papers_varying_input_comes_out_far_below_the_bound() {
    for count in [128, 4096] {
        let bits: Vec<u8> = (-count / 2..count / 2).flat_map(i32::to_le_bytes).collect();
        for level in LEVELS {
            let size = coded_size(level, &bits, 32 * count as u64) as f64;
            assert!(size < 0.6 * bound(&bits), "{count}, {level:?}: {size}");
        }
    }
}

#[test]
fn lengths_around_word_and_block_edges_round_trip() {
    let mut rng = fastrand::Rng::with_seed(4);
    let edges = [64, 128, 256, 1 << 20, 2 << 20].into_iter().flat_map(|edge| edge - 9..edge + 10);
    for nbits in (0..40).chain(edges) {
        let density = rng.choice([0.001, 0.1, 0.5, 0.97]).unwrap();
        let mut bits = bernoulli(&mut rng, usize::next_multiple_of(nbits, 8), density);
        if let Some(last) = bits.last_mut() {
            *last &= 0xFF >> (nbits.wrapping_neg() % 8);
        }
        let size = coded_size(rng.choice(LEVELS).unwrap(), &bits, nbits as u64);
        assert!(size <= bits.len() + 3);
    }
}
