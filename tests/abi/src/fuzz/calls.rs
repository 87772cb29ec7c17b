//! Calls in any order on handles that live on, beside a record of what the packet must hold.

use super::tape::{MEDIUM, SHORT, Tape, spell_values};
use crate::coders::{self, *};
use crate::*;
use std::ptr::{null, null_mut};

const LONGEST: usize = 4096;
const STEPS: usize = 40;

#[derive(Clone, Copy)]
enum Step {
    Add,
    Checkpoint,
    Rollback,
    Commit,
    Estimate,
    AskForSize,
    Finish,
    Reset,
    /// Starts both sides from what the encoder knows.
    Learn,
    /// Starts them from the caller's probabilities or histograms.
    Give,
    ClearModel,
    Train,
    /// After this packet, another pair of handles goes on from the present state.
    HandOver,
    /// Calls with arguments of any value, which may or may not spoil the packet.
    AnyValues,
    MisuseDecoder,
    /// A round trip of another family, after its decoder got any bytes.
    Stream,
}

const CHOICES: [Step; 20] = {
    use Step::*;
    [
        Add,
        Add,
        Add,
        Checkpoint,
        Rollback,
        Commit,
        Estimate,
        AskForSize,
        Finish,
        Reset,
        Learn,
        Give,
        ClearModel,
        Train,
        HandOver,
        Add,
        Finish,
        AnyValues,
        MisuseDecoder,
        Stream,
    ]
};

struct Pair {
    h: Handles,
    encoder: *mut qic_encoder,
    decoder: *mut qic_decoder,
    /// Handles with the same model, and the number of items at which they take the state over.
    heirs: Handles,
    handed_over: Option<usize>,
    items: Vec<(&'static Coder, Sample)>,
    checkpoints: Vec<usize>,
    /// Whether the packet has ended and waits for room.
    sealed: bool,
    /// Whether the record says all about the packet.
    known: bool,
}

pub(super) fn run(input: &[u8]) {
    let mut tape = Tape(input);
    let (mut h, [carry, cap]) = (Handles::new(tape.settings()), tape.bytes());
    h.options.carry = (carry & 1 == 1 && h.options.model != QIC_MODEL_COUNTED).into();
    h.options.max_memory = usize::from(cap.saturating_sub(128)) * 1024;
    let (Ok(encoder), Ok(decoder)) = (h.encoder(), h.decoder()) else { return };
    let mut streams = Handles::new(h.settings);
    let mut heirs = Handles::new(h.settings);
    heirs.options = h.options;
    let (items, checkpoints, handed_over, sealed) = Default::default();
    let mut pair =
        Pair { h, encoder, decoder, heirs, handed_over, items, checkpoints, sealed, known: true };
    for _ in 0..STEPS.min(tape.0.len()) {
        if !tape.0.is_empty() {
            unsafe { pair.step(&mut tape, &mut streams) };
        }
    }
    unsafe { pair.finish(1 << 22) };
}

impl Pair {
    /// Checks a call that needs an open packet, and tells whether it worked.
    fn expect(&mut self, outcome: Outcome, allowed: bool) -> bool {
        match outcome {
            Ok(()) => assert!(allowed && !self.sealed),
            Err(QIC_ERR_STATE) => assert!(!allowed || self.sealed || !self.known),
            Err(status) => {
                assert!(!self.known || self.is_capped(status), "status {status}");
                self.known = false;
            }
        }
        outcome.is_ok()
    }

    fn is_capped(&self, status: qic_status) -> bool {
        status == QIC_ERR_LIMIT && self.h.options.max_memory > 0
    }

    unsafe fn step(&mut self, tape: &mut Tape, streams: &mut Handles) {
        let (encoder, decoder) = (self.encoder, self.decoder);
        unsafe {
            match *tape.pick(&CHOICES) {
                Step::Add => self.add(tape),
                Step::Checkpoint => {
                    if self.expect(ok(qic_encoder_checkpoint(encoder)), true) {
                        self.checkpoints.push(self.items.len());
                    }
                }
                Step::Rollback => {
                    let mark = self.checkpoints.pop();
                    if self.expect(ok(qic_encoder_rollback(encoder)), mark.is_some() || !self.known)
                    {
                        self.items.truncate(mark.unwrap_or(0));
                    }
                }
                Step::Commit => {
                    let mark = self.checkpoints.pop();
                    self.expect(ok(qic_encoder_commit(encoder)), mark.is_some() || !self.known);
                }
                Step::Estimate => _ = self.expect(ok(qic_encoder_estimate(encoder, &mut 0)), true),
                Step::AskForSize => self.finish(0),
                Step::Finish => self.finish(1 << 22),
                Step::Reset => self.reset(),
                Step::Learn => self.set_model(|place| qic_encoder_get_model(encoder, place)),
                Step::Give => self.give(tape),
                Step::ClearModel => self.on_all_handles(
                    |encoder| qic_encoder_clear_model(encoder),
                    |decoder| qic_decoder_clear_model(decoder),
                ),
                Step::Train if self.h.options.model == QIC_MODEL_COUNTED => {
                    assert_eq!(qic_encoder_train(encoder), QIC_ERR_ARGUMENT);
                }
                Step::Train => {
                    let allowed = self.checkpoints.is_empty() || !self.known;
                    self.expect(ok(qic_encoder_train(encoder)), allowed);
                }
                Step::HandOver => self.hand_over(),
                Step::AnyValues => {
                    let [a, b, c] = any_values(tape);
                    self.known = false;
                    match tape.byte() % 14 {
                        0 => qic_encode_bin(encoder, a, b),
                        1 => qic_encode_bin_prob(encoder, a, b),
                        2 => qic_encode_bypass(encoder, a, b),
                        3 => qic_encode_uniform(encoder, a, b),
                        4 => qic_encode_symbol(encoder, a, b, c),
                        5 => qic_encode_sint(encoder, a, b as i32),
                        6 => _ = qic_encoder_bin_cost(encoder, a, b),
                        7 => qic_encode_value(encoder, a, b),
                        8 => inline_put_value(qic_encoder_values(encoder), a, b),
                        9 if c % 2 == 1 => {
                            let costs = &mut [0; 70];
                            _ = ok(qic_encoder_signed_costs(
                                encoder,
                                a,
                                b as i32,
                                costs.as_mut_ptr(),
                                70,
                            ));
                        }
                        9 => _ = qic_encoder_signed_cost(encoder, a, b as i32),
                        10 => _ = ok(qic_encode_value_array(encoder, &(a as u16), &b, 1)),
                        11 => {
                            let (row, width, height) = any_block(b, c);
                            qic_encode_block32(encoder, a, row.as_ptr(), width, height, 0);
                        }
                        12 => {
                            let (row, width, height) = any_block(b, c);
                            let savings = &mut vec![0; row.len() * height.min(1 << 16) as usize];
                            let (row, savings) = (row.as_ptr(), savings.as_mut_ptr());
                            qic_encoder_block32_cost(encoder, a, row, width, height, 0, savings);
                        }
                        _ => _ = ok(qic_encode_markov8(encoder, null(), a as usize % 2, b)),
                    }
                }
                Step::MisuseDecoder => {
                    let ([a, b, c], packet) = (any_values(tape), tape.bytes::<8>());
                    if c.is_multiple_of(2) {
                        _ = ok(qic_decoder_start(decoder, packet.as_ptr(), c as usize / 2 % 9));
                    }
                    assert!(qic_decode_bin(decoder, a) | qic_decode_bin_prob(decoder, b) <= 1);
                    assert!(qic_decode_uniform(decoder, a) < a.max(1));
                    assert!(u64::from(qic_decode_bypass(decoder, b)) >> b.min(32) == 0);
                    assert!(qic_decode_symbol(decoder, a, b) >> b.min(16) == 0);
                    qic_decode_sint(decoder, a);
                    for context in [c % 4, c % 4, b] {
                        assert!(inline_get_bin(decoder, context) <= 1);
                        let (mut row, width, height) = any_block(a, c);
                        qic_decode_block32(decoder, context, row.as_mut_ptr(), width, height, 0);
                        inline_get_value(qic_decoder_values(decoder), context);
                        _ = ok(qic_decode_value_array(decoder, &(context as u16), &mut 0, 1));
                    }
                    _ = ok(qic_decoder_status(decoder));
                    self.reset();
                }
                Step::Stream => {
                    let others: Vec<_> = coders::all().skip(ITEMS.len()).collect();
                    let coder = *tape.pick(&others);
                    let values = tape.values(LONGEST.min(coder.longest()));
                    let sample = coder.input.sample(&values, streams.settings);
                    _ = coder.to_sample(streams, &tape.bytes::<8>(), sample.n);
                    coder.round_trip(streams, &sample);
                }
            }
        }
    }

    unsafe fn add(&mut self, tape: &mut Tape) {
        let coder = tape.pick(ITEMS);
        let Calls::Item(put, _) = coder.calls else { unreachable!() };
        let sample =
            coder.input.sample(&tape.values(LONGEST.min(coder.longest())), self.h.settings);
        let outcome = unsafe { put(&mut self.h, sample.bytes.as_ptr(), sample.n) };
        // Calls without a status spoil a packet that has ended; the others refuse it.
        if self.sealed && coder.family == Family::Values {
            self.known = false;
        } else if self.expect(outcome, true) {
            self.items.push((coder, sample));
        }
    }

    unsafe fn reset(&mut self) {
        ok(unsafe { qic_encoder_reset(self.encoder) }).unwrap();
        ok(unsafe { qic_decoder_reset(self.decoder) }).unwrap();
        self.forget();
    }

    fn forget(&mut self) {
        self.items.clear();
        self.checkpoints.clear();
        (self.sealed, self.known, self.handed_over) = (false, true, None);
    }

    /// Resets both pairs and makes a call on each handle. Under a cap it might work on one side only.
    unsafe fn on_all_handles(
        &mut self,
        on_encoder: impl Fn(*mut qic_encoder) -> qic_status,
        on_decoder: impl Fn(*mut qic_decoder) -> qic_status,
    ) {
        if self.h.options.max_memory > 0 {
            return;
        }
        self.forget();
        let is_counted = self.h.options.model == QIC_MODEL_COUNTED;
        for h in [&mut self.h, &mut self.heirs] {
            let (encoder, decoder) = (h.encoder().unwrap(), h.decoder().unwrap());
            ok(unsafe { qic_encoder_reset(encoder) | qic_decoder_reset(decoder) }).unwrap();
            let status = on_encoder(encoder);
            assert!(status == QIC_OK || is_counted && status == QIC_ERR_ARGUMENT);
            assert_eq!(on_decoder(decoder), status);
        }
    }

    unsafe fn set_model(&mut self, make: impl FnOnce(*mut *mut qic_model) -> qic_status) {
        let mut model = null_mut();
        unsafe {
            if ok(make(&mut model)).is_ok() {
                self.on_all_handles(
                    |encoder| qic_encoder_set_model(encoder, model),
                    |decoder| qic_decoder_set_model(decoder, model),
                );
            }
            qic_model_free(model);
        }
    }

    unsafe fn give(&mut self, tape: &mut Tape) {
        let (choice, contexts) = (u32::from(tape.byte()), self.h.options.contexts);
        let (width, mut table) = (1 + choice / 4 % 12, tape.values(LONGEST));
        table.push(1);
        let table: Vec<u32> = table.into_iter().cycle().take((contexts * width) as usize).collect();
        let probabilities: Vec<u32> = table.iter().map(|&count| count % 65537).collect();
        let (counts, least) = (table.as_ptr(), [-5, 300, i32::MIN][choice as usize % 3]);
        unsafe {
            self.set_model(|place| match choice % 4 {
                0 => qic_model_from_probabilities(probabilities.as_ptr(), counts, contexts, place),
                1 => qic_model_from_histograms(counts, contexts, width, place),
                _ => qic_model_from_signed_histograms(counts, contexts, width, least, place),
            });
        }
    }

    /// A rollback could take the place away at which the decoder must do the same.
    unsafe fn hand_over(&mut self) {
        let qic_options { model, max_memory, .. } = self.h.options;
        if model != QIC_MODEL_COUNTED && max_memory == 0 && self.checkpoints.is_empty() {
            ok(unsafe { qic_encoder_copy_state(self.heirs.encoder().unwrap(), self.encoder) })
                .unwrap();
            self.handed_over = Some(self.items.len());
        }
    }

    unsafe fn finish(&mut self, room: usize) {
        let (mut packet, mut size) = (Vec::<u8>::with_capacity(room), 0);
        unsafe {
            let finished =
                ok(qic_encoder_finish(self.encoder, packet.as_mut_ptr(), room, &mut size));
            if finished == Err(QIC_ERR_BUFFER) {
                self.sealed = true;
            } else if !self.known {
                self.reset();
            } else if let Err(status) = finished.and_then(|()| self.read(packet.as_ptr(), size)) {
                assert!(self.is_capped(status), "status {status}");
                self.reset();
            } else {
                if self.handed_over.is_some() {
                    std::mem::swap(&mut self.h, &mut self.heirs);
                    (self.encoder, self.decoder) =
                        (self.h.encoder().unwrap(), self.h.decoder().unwrap());
                }
                self.forget();
            }
        }
    }

    unsafe fn read(&mut self, packet: *const u8, size: usize) -> Outcome {
        ok(unsafe { qic_decoder_start(self.decoder, packet, size) })?;
        for at in 0..=self.items.len() {
            if self.handed_over == Some(at) {
                ok(unsafe { qic_decoder_copy_state(self.heirs.decoder()?, self.decoder) })?;
            }
            let Some((coder, sample)) = self.items.get(at) else { break };
            let Calls::Item(_, get) = coder.calls else { unreachable!() };
            let mut bytes = vec![0xA5; sample.bytes.len()];
            unsafe { get(&mut self.h, bytes.as_mut_ptr(), sample.n) }?;
            assert!(bytes == sample.bytes, "{}", coder.name);
        }
        ok(unsafe { qic_decoder_finish(self.decoder) })
    }
}

/// Numbers of any magnitude.
fn any_values(tape: &mut Tape) -> [u32; 3] {
    [(); 3].map(|()| u32::from_le_bytes(tape.bytes()) >> (tape.byte() % 32))
}

/// A row, and a width and a height of which one is any number. All rows of the block are that one.
fn any_block(side: u32, choice: u32) -> (Vec<i32>, u32, u32) {
    let (width, height) = [(side, choice % 3), (choice % 3, side)][choice as usize / 3 % 2];
    (vec![choice as i32; width.clamp(1, 1 << 16) as usize], width, height)
}

pub(super) fn seeds() -> Vec<Vec<u8>> {
    let seed = |number: u64| {
        let mut random = fastrand::Rng::with_seed(number);
        let mut seed = vec![0; 6];
        random.fill(&mut seed);
        for _ in 0..20 {
            let step = random.usize(..CHOICES.len());
            let length = if random.u8(..4) == 0 { MEDIUM } else { SHORT };
            let values =
                [vec![random.u8(..)], spell_values(random.usize(..PATTERNS.len()), length)]
                    .concat();
            let mut noise = |count: usize| (0..count).map(|_| random.u8(..)).collect::<Vec<_>>();
            seed.push(step as u8);
            seed.extend(match CHOICES[step] {
                Step::Add | Step::Give => values,
                Step::AnyValues => noise(16),
                Step::MisuseDecoder => noise(23),
                Step::Stream => [values, noise(8)].concat(),
                _ => Vec::new(),
            });
        }
        seed
    };
    (0..200).map(seed).collect()
}
