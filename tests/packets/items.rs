//! The items of a packet as data, and the handles that code them.

use crate::blocks::samples::{Block, any_block};
use fastrand::Rng;
use qic_core::ContextModel::{self, Adaptive, Counted, Direct};
use qic_core::{Decoder, Encoder, Level, Options, TrainedModel};

pub const MODELS: [ContextModel; 3] = [Counted, Adaptive, Direct];
pub const LEARNING_MODELS: [ContextModel; 2] = [Adaptive, Direct];
pub const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

/// Every model, with and without carry.
pub fn all_options(contexts: u32) -> impl Iterator<Item = Options> {
    let carrying = LEARNING_MODELS.map(|model| options(model, contexts, true));
    MODELS.map(|model| options(model, contexts, false)).into_iter().chain(carrying)
}

pub fn options(model: ContextModel, contexts: u32, carry: bool) -> Options {
    let mut options = Options::default();
    (options.model, options.contexts, options.carry) = (model, contexts, carry);
    options
}

#[derive(Clone, Debug, PartialEq)]
pub enum Item {
    Bin(u32, bool),
    Prob(u32, bool),
    Bypass(u32, u32),
    Uniform(u32, u32),
    Symbol(u32, u32, u32),
    Uint(u32, u32),
    Sint(u32, i32),
    Bits(Vec<u8>),
    Bytes(Vec<u8>),
    Sorted(Vec<u32>),
    Value(u32, u32),
    Signed(u32, i32),
    Array(Vec<u16>, Vec<i32>),
    Block(Block),
}

/// A bin whose probability follows from its context, over the whole range.
pub fn bin(rng: &mut Rng, contexts: u32) -> Item {
    let context = (f64::from(contexts) * rng.f64().powi(3)) as u32;
    Item::Bin(context, (rng.f64() < 0.5f64.powi(context as i32 * 7 % 12 + 1)) ^ (context % 3 == 1))
}

pub fn gaussian(rng: &mut Rng, scale: f64) -> i32 {
    let radius = (-2.0 * (1.0 - rng.f64()).ln()).sqrt();
    (scale * radius * (std::f64::consts::TAU * rng.f64()).cos()).round() as i32
}

/// A value whose scale and lean follow from its context.
pub fn value(rng: &mut Rng, contexts: u32) -> Item {
    let context = rng.u32(..contexts);
    let scale = 0.3 * 1.5f64.powi(context as i32 * 7 % 12);
    Item::Signed(context, gaussian(rng, scale) + context as i32 % 3 - 1)
}

pub fn values(seed: u64, count: usize, contexts: u32) -> Vec<Item> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|_| value(&mut rng, contexts)).collect()
}

/// The same signed values as one item.
pub fn array_of(items: &[Item]) -> Item {
    let pairs = items.iter().map(|item| match *item {
        Item::Signed(context, value) => (u16::try_from(context).unwrap(), value),
        _ => unreachable!(),
    });
    let (contexts, values) = pairs.unzip();
    Item::Array(contexts, values)
}

/// In bytes, going by how often each bin or value occurs under its context.
pub fn entropy(items: &[Item]) -> f64 {
    let mut pairs: Vec<(u32, i32)> = Vec::from_iter(items.iter().map(|item| match *item {
        Item::Bin(context, bit) => (context, bit.into()),
        Item::Signed(context, value) => (context, value),
        _ => unreachable!(),
    }));
    pairs.sort_unstable();
    let weigh = |run: &[_]| run.len() as f64 * (run.len() as f64).log2() / 8.0;
    pairs.chunk_by(|a, b| a.0 == b.0).map(weigh).sum::<f64>()
        - pairs.chunk_by(|a, b| a == b).map(weigh).sum::<f64>()
}

pub fn any_item(rng: &mut Rng) -> Item {
    let wide = rng.u32(..) >> rng.u32(..32);
    match rng.u8(..30) {
        0 => Item::Prob(rng.choice([0, 65536, wide % 65536]).unwrap(), rng.bool()),
        1 => Item::Bypass(wide, rng.u32(32 - wide.leading_zeros()..=32)),
        2 => Item::Uniform(rng.u32(..wide.max(1)), wide.max(1)),
        3 => Item::Symbol(rng.u32(..=1024 - 32), rng.u32(..32), 5),
        4 => Item::Uint(960, rng.choice([u32::MAX, 0, wide, wide]).unwrap()),
        5 => Item::Sint(64, rng.choice([i32::MIN, i32::MAX, wide as i32, !wide as i32]).unwrap()),
        6 => Item::Bits((0..rng.usize(..40)).map(|_| rng.u8(..) & rng.u8(..)).collect()),
        7 => Item::Bytes((0..rng.usize(..20)).map(|_| rng.u8(..5)).collect()),
        8 => Item::Sorted((0..rng.u32(..9)).map(|step| step * (wide / 9)).collect()),
        9 => Item::Value(rng.u32(..1024), wide),
        10 => array_of(&values(wide.into(), rng.usize(..30), 1024)),
        11 => any_block(rng, 1024, 9).into(),
        12..18 => value(rng, 1024),
        _ => bin(rng, 1024),
    }
}

pub fn write(encoder: &mut Encoder, items: &[Item]) {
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
            Item::Bytes(ref bytes) => encoder.encode_symbols8(bytes).unwrap(),
            Item::Sorted(ref list) => encoder.encode_sorted32(list).unwrap(),
            Item::Value(context, value) => encoder.encode_value(context, value),
            Item::Signed(context, value) => encoder.encode_signed(context, value),
            Item::Array(ref contexts, ref values) => {
                encoder.encode_signed_array(contexts, values).unwrap()
            }
            Item::Block(ref block) => block.write(encoder),
        }
    }
}

fn filled<T: Clone + Default>(
    len: usize,
    fill: impl FnOnce(&mut [T]) -> qic_core::Result<()>,
) -> Vec<T> {
    let mut array = vec![T::default(); len];
    fill(&mut array).unwrap();
    array
}

pub fn read_like(decoder: &mut Decoder, item: &Item) -> Item {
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
            Item::Bits(filled(bits.len(), |read| decoder.decode_bits(read, 8 * bits.len() as u64)))
        }
        Item::Bytes(ref bytes) => {
            Item::Bytes(filled(bytes.len(), |read| decoder.decode_symbols8(read)))
        }
        Item::Sorted(ref list) => {
            Item::Sorted(filled(list.len(), |read| decoder.decode_sorted32(read)))
        }
        Item::Value(context, _) => Item::Value(context, decoder.decode_value(context)),
        Item::Signed(context, _) => Item::Signed(context, decoder.decode_signed(context)),
        Item::Array(ref contexts, _) => {
            let values = filled(contexts.len(), |read| decoder.decode_signed_array(contexts, read));
            Item::Array(contexts.clone(), values)
        }
        Item::Block(ref block) => block.read_like(decoder).into(),
    }
}

pub fn packet_of(encoder: &mut Encoder, items: &[Item]) -> Vec<u8> {
    write(encoder, items);
    let packet = encoder.packet().unwrap().to_vec();
    encoder.next_packet();
    packet
}

pub fn read(decoder: &mut Decoder, items: &[Item]) {
    for (at, item) in items.iter().enumerate() {
        assert!(read_like(decoder, item) == *item, "item {at}: {:?}", decoder.status());
    }
}

/// An encoder and its decoder.
pub struct Pair {
    pub encoder: Encoder,
    pub decoder: Decoder,
}

impl Pair {
    pub fn new(options: &Options) -> Self {
        Self { encoder: Encoder::new(options).unwrap(), decoder: Decoder::new(options).unwrap() }
    }

    /// The decoder gets the model in its saved form.
    pub fn starting_from(options: &Options, model: &TrainedModel) -> Self {
        let (mut pair, loaded) = (Self::new(options), TrainedModel::load(&saved(model)).unwrap());
        assert!(loaded == *model);
        pair.encoder.set_trained_model(model).unwrap();
        pair.decoder.set_trained_model(&loaded).unwrap();
        pair
    }

    pub fn check_decodes(&mut self, packet: &[u8], items: &[Item]) {
        self.decoder.start(packet).unwrap();
        read(&mut self.decoder, items);
        self.decoder.finish().unwrap();
    }

    pub fn round_trip(&mut self, items: &[Item]) -> Vec<u8> {
        let packet = packet_of(&mut self.encoder, items);
        self.check_decodes(&packet, items);
        packet
    }

    pub fn reset(&mut self) {
        self.encoder.reset();
        self.decoder.reset();
    }
}

pub fn round_trip(options: &Options, items: &[Item]) -> Vec<u8> {
    Pair::new(options).round_trip(items)
}

pub fn saved(model: &TrainedModel) -> Vec<u8> {
    filled(model.saved_size(), |bytes| model.save(bytes).map(drop))
}

pub fn bins(seed: u64, count: usize, contexts: u32) -> Vec<Item> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(|_| bin(&mut rng, contexts)).collect()
}
