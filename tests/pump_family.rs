//! EP1 to EP4: round trips, and the report's tables from real coding runs.
//! Table 2 is checked beside the code that splits pairs.

mod exact;

use exact::{pack, shuffled_bits};
use fastrand::Rng;
use qic_core::pump_family::{MAX_BITS, Pump, Report, Stop, Variant};
use qic_core::table::Table;
use qic_core::{Decoder, Encoder, Error, Options};
use std::collections::BTreeSet;
use std::time::Instant;

fn rows(table: &str, count: usize) -> Vec<Vec<f64>> {
    let cells = |row: &str| row.split('\t').map(|cell| cell.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = table.lines().skip(1).map(cells).collect();
    assert_eq!(rows.len(), count);
    rows
}

fn round_trip(pump: &mut Pump, bits: &[bool]) -> Report {
    let (packed, len) = (pack(bits), bits.len() as u64);
    // The bits past the length must not matter.
    let padded = pack(&[bits, &[true; 7]].concat());
    let (coded, report) = pump.encode(&padded, len).unwrap();
    let overhead = 8.0 * coded.len() as f64 - report.output_bits - (len as f64 + 1.0).log2();
    assert!((0.0..12.0).contains(&overhead), "{overhead}");
    let (coded, mut decoded) = (coded.to_vec(), vec![0xAA; packed.len()]);
    pump.decode(&coded, &mut decoded, len).unwrap();
    assert!(decoded == packed);
    report
}

fn efficiency_percent(pump: &mut Pump, bits: &[bool]) -> f64 {
    100.0 * pump.encode(&pack(bits), bits.len() as u64).unwrap().1.efficiency()
}

/// Blocks of `d` bits whose tags have their expected counts, as nearly as whole numbers can.
/// Such an input has no sampling error.
fn typical_blocks(p: f64, d: usize, blocks: usize) -> Vec<bool> {
    let (mut bits, mut chance, mut total) = (Vec::new(), (1.0 - p).powi(d as i32), 0.0);
    for ones in 0..=d {
        total += chance;
        while bits.len() < d * (total * blocks as f64).round() as usize {
            bits.extend((0..d).map(|at| at < ones));
        }
        chance *= p / (1.0 - p) * (d - ones) as f64 / (ones + 1) as f64;
    }
    bits
}

/// The largest distance from a published column, which must stay within `tolerance`.
fn assert_near(column: &str, errors: impl Iterator<Item = f64>, tolerance: f64) {
    let largest = errors.map(f64::abs).max_by(f64::total_cmp).unwrap();
    println!("{column}: off by at most {largest:.4}");
    assert!(largest <= tolerance, "{column}: {largest}");
}

fn any_variant(rng: &mut Rng) -> Variant {
    let (dense, min_len, sparse) = (rng.u32(..300), rng.u32(..300), rng.u32(..2000));
    match rng.u8(..8) {
        0 => Variant::Ep1,
        1 => Variant::Ep2,
        2 => Variant::Ep3(Stop { dense: 0, min_len: 0, sparse: 0, length_first: false }),
        3 | 4 => Variant::Ep3(Stop { dense, min_len, sparse, length_first: rng.bool() }),
        _ => Variant::Ep4 { block_len: rng.u32(2..=128) },
    }
}

#[test]
fn every_variant_round_trips_near_the_entropy() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..150 {
        let variant = any_variant(&mut rng);
        let mut pump = Pump::new(variant).unwrap();
        for _ in 0..12 {
            let len = rng.usize(..6000) >> rng.u32(..10);
            let rarer = rng.usize(..=len) >> rng.u32(..8);
            let ones = if rng.bool() { rarer } else { len - rarer };
            let mut bits = shuffled_bits(&mut rng, len, ones);
            let report = round_trip(&mut pump, &bits);
            let allowed = 16.0 + 3.0 * f64::from(report.raw_components);
            assert!(
                (report.output_bits - report.entropy_bits).abs() < allowed,
                "{variant:?} {report:?}"
            );
            bits.sort_unstable();
            round_trip(&mut pump, &bits);
        }
    }
}

#[test]
fn every_short_string_round_trips() {
    let deepest = Stop { dense: 0, min_len: 0, sparse: 0, length_first: false };
    for variant in
        [Variant::Ep1, Variant::Ep2, Variant::Ep3(deepest), Variant::Ep4 { block_len: 5 }]
    {
        let mut pump = Pump::new(variant).unwrap();
        // The highest one marks the length.
        for string in 1..1u32 << 12 {
            round_trip(
                &mut pump,
                &Vec::from_iter((0..string.ilog2()).map(|at| string >> at & 1 == 1)),
            );
        }
    }
}

#[test]
fn damaged_input_and_bad_arguments_are_errors() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..100 {
        let mut pump = Pump::new(any_variant(&mut rng)).unwrap();
        let bits = pack(&shuffled_bits(&mut rng, 3001, 700));
        let coded = pump.encode(&bits, 3001).unwrap().0.to_vec();
        let mut decoded = bits.clone();
        for _ in 0..20 {
            let noise = exact::noise(&mut rng, 100);
            assert_eq!(
                pump.decode(&[&coded, &noise[..]].concat(), &mut decoded, 30),
                Err(Error::Corrupt)
            );
            let mut damaged = coded.clone();
            damaged[rng.usize(..coded.len())] ^= 1 << rng.u32(..8);
            for input in [&damaged, &coded[..rng.usize(..coded.len())], &noise] {
                assert!(matches!(
                    pump.decode(input, &mut decoded, 3001),
                    Ok(()) | Err(Error::Corrupt)
                ));
            }
        }
        pump.decode(&coded, &mut decoded, 3001).unwrap();
        assert_eq!(decoded, bits);
        assert_eq!(pump.encode(&bits, MAX_BITS + 1).err(), Some(Error::Limit));
    }
    for block_len in [0, 1, 129] {
        assert_eq!(Pump::new(Variant::Ep4 { block_len }).err(), Some(Error::Argument));
    }
}

#[test]
fn table_1() {
    let mut pump = Pump::new(Variant::Ep1).unwrap();
    let error = |row: Vec<f64>| {
        efficiency_percent(&mut pump, &typical_blocks(row[0] / 100.0, 2, 200 * 200)) - row[1]
    };
    let rows = rows(include_str!("reference/pump-table-1.tsv"), 100);
    assert_near("Table 1, f", rows.into_iter().map(error), 0.0005);
}

#[test]
fn table_3() {
    let (mut ep1, mut ep2) = (Pump::new(Variant::Ep1).unwrap(), Pump::new(Variant::Ep2).unwrap());
    let errors = |row: Vec<f64>| {
        // An input whose X and Y are typical in their turn.
        let p = row[0] / 100.0;
        let differing = 2.0 * p * (1.0 - p);
        let x = typical_blocks(differing, 2, 100_000);
        let equal = x.iter().filter(|&&differs| !differs).count();
        let mut y = typical_blocks(p * p / (1.0 - differing), 2, equal / 2).into_iter();
        let pair =
            |&differs: &bool| if differs { [false, true] } else { [y.next() == Some(true); 2] };
        let bits: Vec<bool> = x.iter().flat_map(pair).collect();
        let (f1, f2) = (efficiency_percent(&mut ep1, &bits), efficiency_percent(&mut ep2, &bits));
        [f1 - row[1], f2 - row[2], f2 / f1 - row[3]]
    };
    let rows = rows(include_str!("reference/pump-table-3.tsv"), 50);
    let errors: Vec<[f64; 3]> = rows.into_iter().map(errors).collect();
    for (at, (column, tolerance)) in
        [("f1", 0.002), ("f2", 0.004), ("f2/f1", 0.0003)].iter().enumerate()
    {
        assert_near(&format!("Table 3, {column}"), errors.iter().map(|row| row[at]), *tolerance);
    }
}

#[test]
fn tables_4_and_5() {
    const LEN: usize = 1 << 20;
    let mut rng = Rng::with_seed(3);
    let inputs: Vec<_> = (1..=50).map(|p| shuffled_bits(&mut rng, LEN, LEN * p / 100)).collect();
    let tables = [
        (4, include_str!("reference/pump-table-4.tsv"), 256),
        (5, include_str!("reference/pump-table-5.tsv"), 1024),
    ];
    for (table, text, min_len) in tables {
        let mut pump = Pump::new(Variant::Ep3(Stop { min_len, ..Stop::default() })).unwrap();
        let errors = |(row, bits): (Vec<f64>, &Vec<bool>)| {
            let run = round_trip(&mut pump, bits);
            // The report rounds residual bits up to whole ones; here they are coded.
            let excess = run.output_bits - run.entropy_bits;
            assert!(excess <= row[2] + 0.001, "{run:?}");
            let counts =
                [run.depth, run.index_components, run.raw_components, run.coded_components];
            let [depth, z, hi, ec] = counts.map(f64::from);
            // Chance puts arrays on either side of `min_len`, and each moves f by about its length.
            let f = run.efficiency() - row[8] / 100.0;
            let arrays = f * run.entropy_bits / f64::from(min_len);
            [excess, depth - row[3], z - row[4], hi - row[5], ec - row[6], arrays, 100.0 * f]
        };
        let errors: Vec<[f64; 7]> = rows(text, 50).into_iter().zip(&inputs).map(errors).collect();
        let columns = [
            ("excess bits", 20.0),
            ("depth", 1.0),
            ("#Z", 7.0),
            ("#Hi", 3.0),
            ("#EC", 7.0),
            ("f, in arrays", 3.0),
        ];
        for (at, (column, tolerance)) in columns.into_iter().enumerate() {
            assert_near(
                &format!("Table {table}, {column}"),
                errors.iter().map(|row| row[at]),
                tolerance,
            );
        }
        let bias = errors.iter().map(|row| row[6]).sum::<f64>() / 50.0;
        assert_near(&format!("Table {table}, mean f"), [bias].into_iter(), 0.1);
    }
}

#[test]
fn table_6() {
    let table = Table::new(32, 32).unwrap();
    let published: [(u32, &[u32]); 4] = [
        (4, &[3]),
        (8, &[5, 7]),
        (16, &[3, 5, 7, 11, 13]),
        (32, &[3, 5, 7, 13, 17, 19, 23, 29, 31]),
    ];
    for (d, odd_primes) in published {
        let mut primes = BTreeSet::new();
        for ones in 0..=d {
            let mut rest = u32::try_from(exact::big(table.binomial(d, ones).unwrap())).unwrap();
            while let Some(prime) = (2..=rest).find(|&factor| rest.is_multiple_of(factor)) {
                primes.insert(prime);
                rest /= prime;
            }
        }
        assert!(primes.range(3..).eq(odd_primes));
    }
}

#[test]
fn table_7() {
    let rows = rows(include_str!("reference/pump-table-7.tsv"), 50);
    for (column, d) in (1..).zip([2, 3, 4, 8, 16, 24, 32, 64, 128]) {
        let mut pump = Pump::new(Variant::Ep4 { block_len: d as u32 }).unwrap();
        let error = |row: &Vec<f64>| {
            let bits = typical_blocks(row[0] / 100.0, d, (1 << 18) / d);
            efficiency_percent(&mut pump, &bits) - row[column]
        };
        assert_near(&format!("Table 7, d = {d}"), rows.iter().map(error), 0.01);
    }
}

/// `QIC_CPU=portable cargo test --release --test pump_family -- --ignored --nocapture`
#[test]
#[ignore = "prints timings"]
fn ep4_beside_the_packet_coder() {
    const LEN: usize = 1 << 20;
    fn megabytes_per_second(mut run: impl FnMut()) -> f64 {
        let time = |_| {
            let start = Instant::now();
            run();
            start.elapsed()
        };
        (LEN / 8) as f64 / 1e6 / (0..30).map(time).min().unwrap().as_secs_f64()
    }
    let mut encoder = Encoder::new(&Options::default()).unwrap();
    let mut decoder = Decoder::new(&Options::default()).unwrap();
    println!("ones\tcoder\tbytes\tenc MB/s\tdec MB/s");
    for ones in [LEN * 2 / 5, LEN / 8, LEN / 64, LEN / 512, LEN / 4096] {
        let bits = pack(&shuffled_bits(&mut Rng::with_seed(4), LEN, ones));
        let (mut coded, mut size, mut decoded) = (vec![0; LEN], 0, vec![0; LEN / 8]);
        let encoding = megabytes_per_second(|| {
            encoder.encode_bits(&bits, LEN as u64).unwrap();
            size = encoder.finish(&mut coded).unwrap();
        });
        let decoding = megabytes_per_second(|| {
            decoder.start(&coded[..size]).unwrap();
            decoder.decode_bits(&mut decoded, LEN as u64).unwrap();
        });
        assert!(decoded == bits);
        println!("{ones}\tpacket\t{size}\t{encoding:.0}\t{decoding:.0}");
        for block_len in [16, 64] {
            let mut pump = Pump::new(Variant::Ep4 { block_len }).unwrap();
            let encoding = megabytes_per_second(|| {
                pump.encode(&bits, LEN as u64).unwrap().0.clone_into(&mut coded)
            });
            let decoding =
                megabytes_per_second(|| pump.decode(&coded, &mut decoded, LEN as u64).unwrap());
            assert!(decoded == bits);
            println!("{ones}\tEP4/{block_len}\t{}\t{encoding:.0}\t{decoding:.0}", coded.len());
        }
    }
}
