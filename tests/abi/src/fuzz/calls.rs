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
    Train,
    /// Calls with arguments of any value, which may or may not spoil the packet.
    AnyValues,
    MisuseDecoder,
    /// A round trip of another family, after its decoder got any bytes.
    Stream,
}

const CHOICES: [Step; 14] = {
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
        Train,
        AnyValues,
        MisuseDecoder,
        Stream,
    ]
};

struct Pair {
    h: Handles,
    encoder: *mut qic_encoder,
    decoder: *mut qic_decoder,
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
    h.options.carry = u32::from(carry & 1) & h.options.model as u32;
    h.options.max_memory = usize::from(cap.saturating_sub(128)) * 1024;
    let (Ok(encoder), Ok(decoder)) = (h.encoder(), h.decoder()) else { return };
    let mut streams = Handles::new(h.settings);
    let (items, checkpoints) = Default::default();
    let mut pair = Pair { h, encoder, decoder, items, checkpoints, sealed: false, known: true };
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
                Step::Train => self.train(),
                Step::AnyValues => {
                    let [a, b, c] = any_values(tape);
                    self.known = false;
                    match tape.byte() % 8 {
                        0 => qic_encode_bin(encoder, a, b),
                        1 => qic_encode_bin_prob(encoder, a, b),
                        2 => qic_encode_bypass(encoder, a, b),
                        3 => qic_encode_uniform(encoder, a, b),
                        4 => qic_encode_symbol(encoder, a, b, c),
                        5 => qic_encode_sint(encoder, a, b as i32),
                        6 => _ = qic_encoder_bin_cost(encoder, a, b),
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
        (self.sealed, self.known) = (false, true);
    }

    /// Starts both sides from what the encoder knows now. Under a cap only one side might.
    unsafe fn train(&mut self) {
        let mut model = null_mut();
        unsafe {
            if self.h.options.max_memory == 0
                && ok(qic_encoder_get_model(self.encoder, &mut model)).is_ok()
            {
                self.reset();
                ok(qic_encoder_set_model(self.encoder, model)).unwrap();
                ok(qic_decoder_set_model(self.decoder, model)).unwrap();
            }
            qic_model_free(model);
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
                self.forget();
            }
        }
    }

    unsafe fn read(&mut self, packet: *const u8, size: usize) -> Outcome {
        ok(unsafe { qic_decoder_start(self.decoder, packet, size) })?;
        for (coder, sample) in &self.items {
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
                Step::Add => values,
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
