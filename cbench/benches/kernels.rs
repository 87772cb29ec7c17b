//! Criterion benches of the kernels. They are private to the core, so each bench codes
//! an input that spends nearly all its time in one of them. QIC_CPU picks the CPU level.

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use fastrand::Rng;
use qic_core::table::Table;
use qic_core::{Decoder, Encoder, Level, Options, Result};
use std::hint::black_box;

/// Each bench cycles through this much distinct input, more than a branch predictor learns.
const POOL_BYTES: usize = 1 << 20;

fn pool(bytes_each: usize, mut byte: impl FnMut(&mut Rng) -> u8) -> Vec<Vec<u8>> {
    let mut rng = Rng::with_seed(2005);
    (0..POOL_BYTES / bytes_each)
        .map(|_| (0..bytes_each).map(|_| byte(&mut rng)).collect())
        .collect()
}

fn arrays(nbits: usize, density: f64) -> Vec<Vec<u8>> {
    pool(nbits / 8, |rng| (0..8).fold(0, |byte, _| byte << 1 | u8::from(rng.f64() < density)))
}

struct Item {
    encode: fn(&mut Encoder, &[u8]) -> Result<()>,
    decode: fn(&mut Decoder, &mut [u8]) -> Result<()>,
}

const BITS: Item = Item {
    encode: |encoder, bits| encoder.encode_bits(bits, 8 * bits.len() as u64),
    decode: |decoder, bits| decoder.decode_bits(bits, 8 * bits.len() as u64),
};

const SYMBOLS: Item = Item {
    encode: |encoder, symbols| encoder.encode_symbols8(symbols),
    decode: |decoder, symbols| decoder.decode_symbols8(symbols),
};

/// Times packets of `per_packet` items, after checking that they round-trip.
fn bench_items(
    criterion: &mut Criterion,
    name: &str,
    item: Item,
    level: Level,
    inputs: &[Vec<u8>],
    per_packet: usize,
) {
    let mut options = Options::default();
    options.level = level;
    let (mut encoder, mut decoder) =
        (Encoder::new(&options).unwrap(), Decoder::new(&options).unwrap());
    let mut encode = |items: &[Vec<u8>], packet: &mut [u8]| {
        items.iter().for_each(|data| (item.encode)(&mut encoder, data).unwrap());
        encoder.finish(packet).unwrap()
    };
    let mut decode = |packet: &[u8], items: &mut [Vec<u8>]| {
        decoder.start(packet).unwrap();
        items.iter_mut().for_each(|data| (item.decode)(&mut decoder, data).unwrap());
        decoder.finish().unwrap();
    };

    let (mut buffer, mut output) =
        (vec![0; 2 * POOL_BYTES], inputs[inputs.len() - per_packet..].to_vec());
    let mut packets = Vec::new();
    for items in inputs.chunks(per_packet) {
        let size = encode(items, &mut buffer);
        decode(&buffer[..size], &mut output);
        assert!(output == items, "{name} does not round-trip");
        packets.push(buffer[..size].to_vec());
    }

    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Bytes((per_packet * inputs[0].len()) as u64));
    let (mut inputs, mut packets) = (inputs.chunks(per_packet).cycle(), packets.iter().cycle());
    group.bench_function("encode", |bencher| {
        bencher.iter(|| encode(inputs.next().unwrap(), &mut buffer))
    });
    group.bench_function("decode", |bencher| {
        bencher.iter(|| decode(packets.next().unwrap(), black_box(&mut output)));
    });
}

fn bit_arrays(criterion: &mut Criterion) {
    // Long dense arrays at the fast level are pumped until their parts can be stored raw.
    bench_items(criterion, "pump", BITS, Level::Fast, &arrays(1 << 20, 0.4), 1);
    // Nearly all words are empty, so the time goes into finding the ones.
    bench_items(criterion, "sparse", BITS, Level::Fast, &arrays(1 << 20, 1.0 / 4096.0), 1);
    // Too short and sparse to pump: each array is a count and one QI leaf.
    bench_items(criterion, "leaf", BITS, Level::Best, &arrays(128, 1.0 / 16.0), 1024);
}

fn symbols(criterion: &mut Criterion) {
    // With shares that are powers of two, every node of the tree is even and is stored raw,
    // which leaves partition when encoding and merge when decoding.
    let dyadic = pool(1 << 17, |rng| (rng.u32(..) | 1 << 7).trailing_zeros() as u8);
    bench_items(criterion, "partition_merge", SYMBOLS, Level::Fast, &dyadic, 1);
}

fn rank_and_unrank(criterion: &mut Criterion) {
    const N: u32 = 1024;
    let table = Table::new(N, 32).unwrap();
    for (name, density) in [("table_dense", 0.5), ("table_sparse", 1.0 / 64.0)] {
        let blocks = arrays(N as usize, density);
        let mut buffer = [0; N as usize / 8];
        let mut indices = Vec::new();
        for block in &blocks {
            let class = table.rank(block, N, &mut buffer).unwrap();
            let index = buffer[..class.index_bits.div_ceil(8) as usize].to_vec();
            table.unrank(&index, N, class.ones, &mut buffer).unwrap();
            assert_eq!(buffer[..], block[..]);
            indices.push((index, class.ones));
        }

        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Bytes(u64::from(N / 8)));
        let (mut blocks, mut indices) = (blocks.iter().cycle(), indices.iter().cycle());
        group.bench_function("rank", |bencher| {
            bencher.iter(|| table.rank(blocks.next().unwrap(), N, black_box(&mut buffer)).unwrap());
        });
        group.bench_function("unrank", |bencher| {
            bencher.iter(|| {
                let (index, ones) = indices.next().unwrap();
                table.unrank(index, N, *ones, black_box(&mut buffer)).unwrap();
            });
        });
    }
}

criterion_group!(kernels, bit_arrays, symbols, rank_and_unrank);
criterion_main!(kernels);
