//! Every way to make a model. A stream is the saved model's size, that model, and a packet that
//! starts from it.

use super::blocks::{self, Block, on_block};
use super::handles::Owned;
use super::items::context;
use super::{Calls, Coder, Family, Handles, Input, Outcome, Settings, Sink, Source, ok};
use crate::*;
use std::ptr::null_mut;

/// Few, since each takes room in the saved form.
pub const MODEL_CONTEXTS: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    /// What an encoder knows of bins alone, which has the saved form of 1.0 unless it is direct.
    Bins,
    /// What an encoder knows that has taken over the state of another.
    State,
    Summary,
    /// The same two, of blocks alone.
    BlockState,
    BlockSummary,
    Probabilities,
    Histograms,
    SignedHistograms,
}

macro_rules! modelled {
    ($name:literal, $origin:ident, $input:ident) => {
        Coder {
            name: $name,
            family: Family::Model,
            input: Input::$input,
            calls: Calls::Stream(
                |h, src, n, sink| unsafe { Origin::$origin.encode(h, src, n, sink) },
                |h, src, dst, n| unsafe { Origin::$origin.decode(h, src, dst, n) },
            ),
        }
    };
}

pub(super) const CODERS: &[Coder] = &[
    modelled!("model of bins", Bins, Bins),
    modelled!("model of a copied state", State, Bytes),
    modelled!("model of a summary", Summary, Bytes),
    modelled!("model of a copied state of blocks", BlockState, Symbols16),
    modelled!("model of a summary of blocks", BlockSummary, Symbols16),
    modelled!("model of probabilities", Probabilities, Bins),
    modelled!("model of histograms", Histograms, Bytes),
    modelled!("model of signed histograms", SignedHistograms, Bytes),
];

/// Where the saved model lies in `stream`.
pub fn saved_model_in(stream: &[u8]) -> std::ops::Range<usize> {
    let Some((size, rest)) = stream.split_first_chunk() else { return 0..0 };
    2..2 + rest.len().min(u16::from_le_bytes(*size).into())
}

fn blocks_of(n: usize) -> impl Iterator<Item = Block> {
    let blocks = blocks::mixed(n, Settings::TYPICAL[4]);
    blocks.map(|block| Block { context: block.context % MODEL_CONTEXTS, ..block })
}

impl Origin {
    fn has_blocks(self) -> bool {
        matches!(self, Self::BlockState | Self::BlockSummary)
    }

    fn has_values(self) -> bool {
        !matches!(self, Self::Bins | Self::Probabilities) && !self.has_blocks()
    }

    fn options(self, h: &Handles) -> qic_options {
        let options = qic_options { contexts: MODEL_CONTEXTS, ..h.options };
        match self {
            Self::Histograms | Self::SignedHistograms => options,
            _ => qic_options { model: options.model.max(QIC_MODEL_ADAPTIVE), carry: 1, ..options },
        }
    }

    /// Unless they are blocks, a byte is a bin and a value, of which the last few are made large.
    unsafe fn add(self, encoder: *mut qic_encoder, bytes: *const u8, n: usize) {
        unsafe {
            if self.has_blocks() {
                for block in blocks_of(n) {
                    on_block!(qic_encode_block16(encoder, bytes.cast::<i16>(), block));
                }
                return;
            }
            let writer = if self.has_values() { qic_encoder_values(encoder) } else { null_mut() };
            for at in 0..n {
                let (context, byte) =
                    (context(at as u32) % MODEL_CONTEXTS, u32::from(*bytes.add(at)));
                inline_put_bin(encoder, context, byte & 1);
                inline_put_value(writer, context, (byte / 2) << if byte < 250 { 0 } else { 24 });
            }
        }
    }

    unsafe fn make(
        self,
        (encoder, options): (*mut qic_encoder, &qic_options),
        (bytes, n): Source,
        model: &mut Owned<qic_model>,
    ) -> Outcome<*mut qic_model> {
        const WIDTH: u32 = 40;
        let (mut heir, contexts) = (Owned::new(qic_encoder_free), MODEL_CONTEXTS);
        unsafe {
            let table: [u32; (MODEL_CONTEXTS * WIDTH) as usize] =
                std::array::from_fn(|at| if at < n { 257 * u32::from(*bytes.add(at)) } else { 0 });
            let (counts, confidences) = (table.as_ptr(), [0, 1, 2, 9, 30, 511, 512, u32::MAX]);
            let source = match self {
                Self::Probabilities => {
                    let confidences = confidences.as_ptr();
                    return model
                        .get(|to| qic_model_from_probabilities(counts, confidences, contexts, to));
                }
                Self::Histograms => {
                    return model.get(|to| qic_model_from_histograms(counts, contexts, WIDTH, to));
                }
                Self::SignedHistograms => {
                    return model.get(|to| {
                        qic_model_from_signed_histograms(counts, contexts, WIDTH, -9, to)
                    });
                }
                Self::State | Self::BlockState => {
                    heir.get(|place| qic_encoder_new(options, place))?
                }
                Self::Summary | Self::BlockSummary => {
                    ok(qic_encoder_train(encoder)).map(|()| encoder)?
                }
                Self::Bins => encoder,
            };
            self.add(encoder, bytes, n);
            ok(qic_encoder_finish(encoder, [0; 2048].as_mut_ptr(), 2048, &mut 0))?;
            if source != encoder {
                ok(qic_encoder_copy_state(source, encoder))?;
            }
            model.get(|place| qic_encoder_get_model(source, place))
        }
    }

    unsafe fn encode(self, h: &Handles, bytes: *const u8, n: usize, sink: &mut Sink) -> Outcome {
        let (mut encoder, mut model) = (Owned::new(qic_encoder_free), Owned::new(qic_model_free));
        let (options, mut size) = (self.options(h), 0);
        unsafe {
            let encoder = encoder.get(|place| qic_encoder_new(&options, place))?;
            let model = self.make((encoder, &options), (bytes, n.min(300)), &mut model)?;
            assert_eq!(qic_model_save(model, null_mut(), 0, &mut size), QIC_ERR_BUFFER);
            sink.copy(u16::try_from(size).unwrap().to_le_bytes().as_ptr(), 2);
            sink.append(|dst, room, size| qic_model_save(model, dst, room, size))?;
            ok(qic_encoder_reset(encoder))?;
            ok(qic_encoder_set_model(encoder, model))?;
            self.add(encoder, bytes, n);
            sink.append(|dst, room, size| qic_encoder_finish(encoder, dst, room, size))?;
        }
        sink.end()
    }

    unsafe fn decode(self, h: &Handles, (src, size): Source, bytes: *mut u8, n: usize) -> Outcome {
        let [mut decoder, mut heir] = [(); 2].map(|()| Owned::new(qic_decoder_free));
        let [mut model, mut learnt] = [(); 2].map(|()| Owned::new(qic_model_free));
        let options = self.options(h);
        unsafe {
            let saved =
                saved_model_in(if size == 0 { &[] } else { std::slice::from_raw_parts(src, size) });
            let model = model.get(|to| qic_model_load(src.add(saved.start), saved.len(), to))?;
            let decoder = decoder.get(|place| qic_decoder_new(&options, place))?;
            ok(qic_decoder_set_model(decoder, model))?;
            ok(qic_decoder_start(decoder, src.add(saved.end), size - saved.end))?;
            let reader = if self.has_values() { qic_decoder_values(decoder) } else { null_mut() };
            let (in_blocks, singly) = if self.has_blocks() { (n, 0) } else { (0, n) };
            for block in blocks_of(in_blocks) {
                on_block!(qic_decode_block16(decoder, bytes.cast::<i16>(), block));
            }
            for at in 0..singly {
                let context = context(at as u32) % MODEL_CONTEXTS;
                let (bit, value) =
                    (inline_get_bin(decoder, context), inline_get_value(reader, context));
                *bytes.add(at) = ((value | value >> 24) << 1 | bit) as u8;
            }
            if options.model != QIC_MODEL_COUNTED {
                let heir = heir.get(|place| qic_decoder_new(&options, place))?;
                ok(qic_decoder_set_model(heir, model))?;
                ok(qic_decoder_copy_state(heir, decoder))?;
                learnt.get(|place| qic_decoder_get_model(heir, place))?;
            }
            ok(qic_decoder_finish(decoder))
        }
    }
}
