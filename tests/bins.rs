//! Bins, single values, carried state and rate-distortion search.

use fastrand::Rng;
use qic_core::{COST_ONE_BIT, ContextModel, Decoder, Encoder, Error, Options, TrainedModel};

const MODELS: [ContextModel; 2] = [ContextModel::Counted, ContextModel::Adaptive];

fn options(model: ContextModel, contexts: u32, carry: bool) -> Options {
    let mut options = Options::default();
    (options.model, options.contexts, options.carry) = (model, contexts, carry);
    options
}

#[derive(Clone, Debug, PartialEq)]
enum Item {
    Bin(u32, bool),
    Prob(u32, bool),
    Bypass(u32, u32),
    Uniform(u32, u32),
    Symbol(u32, u32, u32),
    Uint(u32, u32),
    Sint(u32, i32),
    Bits(Vec<u8>),
}

/// A bin whose probability follows from its context, over the whole range.
fn bin(rng: &mut Rng, contexts: u32) -> Item {
    let context = (f64::from(contexts) * rng.f64().powi(3)) as u32;
    Item::Bin(context, (rng.f64() < 0.5f64.powi(context as i32 * 7 % 12 + 1)) ^ (context % 3 == 1))
}

fn any_item(rng: &mut Rng) -> Item {
    let wide = rng.u32(..) >> rng.u32(..32);
    match rng.u8(..20) {
        0 => Item::Prob(rng.choice([0, 65536, wide % 65536]).unwrap(), rng.bool()),
        1 => Item::Bypass(wide, rng.u32(32 - wide.leading_zeros()..=32)),
        2 => Item::Uniform(rng.u32(..wide.max(1)), wide.max(1)),
        3 => Item::Symbol(rng.u32(..=1024 - 32), rng.u32(..32), 5),
        4 => Item::Uint(960, rng.choice([u32::MAX, 0, wide, wide]).unwrap()),
        5 => Item::Sint(64, rng.choice([i32::MIN, i32::MAX, wide as i32, !wide as i32]).unwrap()),
        6 => Item::Bits((0..rng.usize(..40)).map(|_| rng.u8(..) & rng.u8(..)).collect()),
        _ => bin(rng, 1024),
    }
}

fn write(encoder: &mut Encoder, items: &[Item]) {
    for item in items {
        match *item {
            Item::Bin(context, bit) => encoder.encode_bin(context, bit),
            Item::Prob(probability, bit) => encoder.encode_bin_prob(probability, bit),
            Item::Bypass(value, nbits) => encoder.encode_bypass(value, nbits),
            Item::Uniform(value, n) => encoder.encode_uniform(value, n),
            Item::Symbol(context, symbol, nbits) => encoder.encode_symbol(context, symbol, nbits),
            Item::Uint(context, value) => encoder.encode_uint(context, value),
            Item::Sint(context, value) => encoder.encode_sint(context, value),
            Item::Bits(ref bits) => encoder.encode_bits(bits, 8 * bits.len() as u64).unwrap(),
        }
    }
}

fn read_like(decoder: &mut Decoder, item: &Item) -> Item {
    match *item {
        Item::Bin(context, _) => Item::Bin(context, decoder.decode_bin(context)),
        Item::Prob(probability, _) => Item::Prob(probability, decoder.decode_bin_prob(probability)),
        Item::Bypass(_, nbits) => Item::Bypass(decoder.decode_bypass(nbits), nbits),
        Item::Uniform(_, n) => Item::Uniform(decoder.decode_uniform(n), n),
        Item::Symbol(context, _, nbits) => {
            Item::Symbol(context, decoder.decode_symbol(context, nbits), nbits)
        }
        Item::Uint(context, _) => Item::Uint(context, decoder.decode_uint(context)),
        Item::Sint(context, _) => Item::Sint(context, decoder.decode_sint(context)),
        Item::Bits(ref bits) => {
            let mut read = vec![0; bits.len()];
            decoder.decode_bits(&mut read, 8 * bits.len() as u64).unwrap();
            Item::Bits(read)
        }
    }
}

fn packet_of(encoder: &mut Encoder, items: &[Item]) -> Vec<u8> {
    write(encoder, items);
    let packet = encoder.packet().unwrap().to_vec();
    encoder.next_packet();
    packet
}

fn check_decodes(decoder: &mut Decoder, packet: &[u8], items: &[Item]) {
    decoder.start(packet).unwrap();
    for item in items {
        assert_eq!(&read_like(decoder, item), item);
    }
    decoder.finish().unwrap();
}

fn round_trip(options: &Options, items: &[Item]) -> Vec<u8> {
    let packet = packet_of(&mut Encoder::new(options).unwrap(), items);
    check_decodes(&mut Decoder::new(options).unwrap(), &packet, items);
    packet
}

fn bins(seed: u64, count: usize, contexts: u32) -> Vec<Item> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|_| bin(&mut rng, contexts)).collect()
}

#[test]
fn any_mix_of_items_round_trips_on_reused_handles() {
    let mut rng = Rng::with_seed(1);
    for (model, carry) in [(MODELS[0], false), (MODELS[1], false), (MODELS[1], true)] {
        let options = options(model, 1024, carry);
        let (mut encoder, mut decoder) =
            (Encoder::new(&options).unwrap(), Decoder::new(&options).unwrap());
        for count in (0..200).chain([20_000]) {
            let items: Vec<Item> = (0..count).map(|_| any_item(&mut rng)).collect();
            let packet = packet_of(&mut encoder, &items);
            check_decodes(&mut decoder, &packet, &items);
            assert!(carry || packet == round_trip(&options, &items));
        }
    }
}

#[test]
fn lanes_round_trip_around_word_and_chunk_edges() {
    let edges =
        [64, 128, 1 << 16, 5 << 16, 21 << 16].into_iter().flat_map(|edge| edge - 1..=edge + 1);
    for count in edges {
        let size = round_trip(&options(ContextModel::Counted, 1, false), &bins(2, count, 1)).len();
        assert!(size <= count / 8 + 20, "{count}: {size}");
    }
    // Lanes that are first used late have short first chunks.
    let mut late: Vec<Item> = (0..1100).map(|context| Item::Bin(context + 2, true)).collect();
    late.extend(bins(3, 30_000, 2));
    for model in MODELS {
        round_trip(&options(model, 1 << 16, false), &late);
        round_trip(&options(model, 1 << 16, false), &bins(4, 500_000, 1 << 16));
    }
}

#[test]
fn unused_contexts_cost_no_bytes() {
    for model in MODELS {
        let items = bins(5, 5000, 8);
        assert_eq!(
            round_trip(&options(model, 8, false), &items),
            round_trip(&options(model, 1 << 20, false), &items)
        );
    }
}

#[test]
fn sizes_are_near_the_entropy() {
    let items = bins(6, 400_000, 12);
    let mut counts = [[0.0; 2]; 12];
    for item in &items {
        let Item::Bin(context, bit) = *item else { unreachable!() };
        counts[context as usize][usize::from(bit)] += 1.0;
    }
    let bytes = |count: f64, other: f64| count * ((count + other) / count).log2() / 8.0;
    let entropy: f64 =
        counts.iter().map(|&[zeros, ones]| bytes(zeros, ones) + bytes(ones, zeros)).sum();
    for (model, most) in MODELS.into_iter().zip([1.004, 1.015]) {
        let size = round_trip(&options(model, 12, false), &items).len() as f64;
        assert!(size < most * entropy, "{model:?}: {size} for {entropy}");
    }

    let mut rng = Rng::with_seed(7);
    let (mut items, mut ideal) = (Vec::new(), 0.0);
    for _ in 0..200_000 {
        let probability = rng.u32(1..65536);
        let bit = rng.u32(..65536) < probability;
        ideal -=
            (f64::from(if bit { probability } else { 65536 - probability }) / 65536.0).log2() / 8.0;
        items.push(Item::Prob(probability, bit));
    }
    assert!((round_trip(&Options::default(), &items).len() as f64) < 1.005 * ideal);

    let digits = vec![Item::Uniform(2, 3); 10_000];
    assert_eq!(round_trip(&Options::default(), &digits).len(), 1982);
}

#[test]
fn reading_more_or_fewer_bins_is_an_error() {
    for model in MODELS {
        let (options, items) = (options(model, 4, false), bins(8, 1001, 4));
        let packet = round_trip(&options, &items[..1000]);
        let mut decoder = Decoder::new(&options).unwrap();
        for count in [0, 999, 1001] {
            decoder.start(&packet).unwrap();
            items[..count].iter().for_each(|item| drop(read_like(&mut decoder, item)));
            assert_eq!(decoder.finish(), Err(Error::Corrupt));
        }
        check_decodes(&mut decoder, &packet, &items[..1000]);
    }
}

#[test]
fn after_an_error_both_bin_values_keep_coming() {
    let mut decoder = Decoder::new(&Options::default()).unwrap();
    decoder.start(&[]).unwrap();
    let ones = (0..1000).filter(|_| decoder.decode_bin(0)).count();
    assert!((400..600).contains(&ones));
    assert_eq!(decoder.finish(), Err(Error::Corrupt));
}

#[test]
fn a_rolled_back_packet_has_the_bytes_of_one_that_took_no_detour() {
    fn wander(rng: &mut Rng, encoder: &mut Encoder, kept: &mut Vec<Item>, depth: u32) {
        for _ in 0..4 {
            let items: Vec<Item> = (0..rng.usize(..150)).map(|_| any_item(rng)).collect();
            write(encoder, &items);
            kept.extend(items);
            if depth > 0 {
                let (count, cost) = (
                    encoder.checkpoint().map(|()| kept.len()).unwrap(),
                    encoder.estimate().unwrap(),
                );
                wander(rng, encoder, kept, depth - 1);
                if rng.bool() {
                    encoder.commit().unwrap();
                } else {
                    encoder.rollback().unwrap();
                    kept.truncate(count);
                    assert!(encoder.estimate().unwrap().abs_diff(cost) <= cost / 50);
                }
            }
        }
    }
    let mut rng = Rng::with_seed(9);
    for (model, carry) in [(MODELS[0], false), (MODELS[1], true)] {
        let options = options(model, 1024, carry);
        let (mut wanderer, mut direct) =
            (Encoder::new(&options).unwrap(), Encoder::new(&options).unwrap());
        for _ in 0..10 {
            let mut kept = Vec::new();
            wander(&mut rng, &mut wanderer, &mut kept, 3);
            assert_eq!(wanderer.rollback(), Err(Error::State));
            assert!(packet_of(&mut wanderer, &[]) == packet_of(&mut direct, &kept));
        }
    }
}

#[test]
fn estimates_and_bin_costs_add_up_to_the_packet() {
    for model in MODELS {
        let mut encoder = Encoder::new(&options(model, 30, false)).unwrap();
        let (mut estimate, mut sum) = (0, 0);
        for item in bins(10, 200_000, 30) {
            let Item::Bin(context, bit) = item else { unreachable!() };
            sum += u64::from(encoder.bin_cost(context, bit).unwrap());
            encoder.encode_bin(context, bit);
            estimate = encoder.estimate().unwrap();
        }
        let real = 8 * encoder.packet().unwrap().len() as u64 * u64::from(COST_ONE_BIT);
        assert!(estimate.abs_diff(real) < real / 500, "{model:?}");
        assert!(sum.abs_diff(real) < real / 100, "{model:?}");
    }
}

#[test]
fn the_estimate_holds_where_counts_mislead() {
    // Blank and busy stretches: cuts save much of what the counts predict.
    let mut rng = Rng::with_seed(13);
    let bits: Vec<bool> = (0..600_000).map(|i| i / 4096 % 2 == 1 && rng.u8(..4) == 0).collect();
    let options = options(ContextModel::Counted, 1, false);
    let (mut asked, mut plain) = (Encoder::new(&options).unwrap(), Encoder::new(&options).unwrap());
    for (i, &bit) in bits.iter().enumerate() {
        asked.encode_bin(0, bit);
        let estimate = asked.estimate().unwrap();
        if i >= 300_000 && i % 10_000 == 0 {
            let items: Vec<_> = bits[..=i].iter().map(|&bit| Item::Bin(0, bit)).collect();
            let real = 8 * packet_of(&mut plain, &items).len() as u64 * u64::from(COST_ONE_BIT);
            assert!(estimate.abs_diff(real) < real / 100, "{estimate} for {real} at {i}");
        }
    }
}

#[test]
fn carried_state_and_trained_models_shrink_short_packets() {
    let (fresh, carrying) = (options(MODELS[1], 300, false), options(MODELS[1], 300, true));
    let items = bins(11, 3000, 300);
    let cold = round_trip(&fresh, &items);
    let mut trainer = Encoder::new(&carrying).unwrap();
    packet_of(&mut trainer, &bins(12, 100_000, 300));
    let model = trainer.trained_model().unwrap();
    let warm = packet_of(&mut trainer, &items);
    assert!(warm.len() * 10 < cold.len() * 9, "{} for {}", warm.len(), cold.len());
    trainer.reset();
    assert_eq!(packet_of(&mut trainer, &items), cold);

    let mut saved = vec![0; model.saved_size()];
    model.save(&mut saved).unwrap();
    let loaded = TrainedModel::load(&saved).unwrap();
    let (mut encoder, mut decoder) = (Encoder::new(&fresh).unwrap(), Decoder::new(&fresh).unwrap());
    encoder.set_trained_model(&loaded).unwrap();
    decoder.set_trained_model(&loaded).unwrap();
    for _ in 0..2 {
        assert_eq!(packet_of(&mut encoder, &items), warm);
        check_decodes(&mut decoder, &warm, &items);
    }
    encoder.encode_bin(0, true);
    assert_eq!(encoder.set_trained_model(&loaded), Err(Error::State));
    assert_eq!(
        Encoder::new(&options(MODELS[1], 299, false)).unwrap().set_trained_model(&loaded),
        Err(Error::Argument)
    );

    for at in 0..saved.len() {
        assert_eq!(TrainedModel::load(&saved[..at]), Err(Error::Corrupt));
        saved[at] ^= 4;
        assert_eq!(TrainedModel::load(&saved), Err(Error::Corrupt));
        saved[at] ^= 4;
    }
}
