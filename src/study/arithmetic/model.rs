//! The contexts of the division-free coder.

use super::rules::{self, FINE_SIZE, Seen};
use super::{MAX_CONTEXTS, Rule, Settings};
use crate::engine::kernels::cdf::{Cdf, CdfKernel, ENTRIES, InstructionSet};
use crate::memory::{Buffer, filled};
use crate::{Error, Result};
use std::ops::RangeInclusive;

/// A context starts at this rate, and slows by one each time its age doubles.
const FIRST_RATE: u32 = 3;

pub(super) fn rates(rule: Rule) -> RangeInclusive<u32> {
    if rule == Rule::Precise { 4..=15 } else { 4..=10 }
}

/// Aligned, because a CDF is read again just after it is stored, which stalls across cache lines.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(32))]
pub(super) struct Context {
    pub(super) cdf: Cdf,
    /// 2^16 - 2^(16 - r) at the present rate r.
    keep: u16,
    /// 2^FIRST_RATE plus the updates so far and the next, or 0 once the rate is final.
    /// Under `Rule::Window`, the oldest place in the window.
    clock: u16,
    /// 0 until the context is first used.
    alphabet: u8,
}

impl Context {
    /// The start and the width of an entry's share of `range`.
    #[inline(always)]
    pub(super) fn share(&self, entry: usize, range: u32) -> (u32, u32) {
        let end = u32::from(self.cdf[(entry + 1) % ENTRIES].wrapping_sub(1)) + 1;
        let start = (u32::from(self.cdf[entry % ENTRIES]) * range) >> 16;
        (start, ((end * range) >> 16) - start)
    }

    /// Slows the rate of a young context.
    #[inline(always)]
    fn age(&mut self, rate: u32) {
        if self.clock != 0 {
            self.keep = keep_at(self.clock.ilog2());
            self.clock = if self.clock == 1 << rate { 0 } else { self.clock + 1 };
        }
    }
}

const fn keep_at(rate: u32) -> u16 {
    !(u16::MAX >> rate)
}

#[derive(Debug)]
pub(super) struct Model {
    pub(super) contexts: Buffer<Context>,
    /// 2^`extra_shift` more bytes for each context: its last entries under `Rule::Window`, and
    /// its fine starts under `Rule::Precise`. Empty under the other rules.
    extras: Buffer<u8>,
    extra_shift: u32,
    rule: Rule,
    rate: u32,
}

impl Model {
    pub(super) fn new(Settings { contexts, rule, rate }: Settings) -> Result<Self> {
        if contexts == 0 || !rates(rule).contains(&rate) {
            return Err(Error::Argument);
        }
        if contexts > MAX_CONTEXTS {
            return Err(Error::Limit);
        }
        let extra_shift = if rule == Rule::Window { rate } else { FINE_SIZE.ilog2() };
        let has_extras = matches!(rule, Rule::Window | Rule::Precise);
        let extra_size = if has_extras { (contexts as usize) << extra_shift } else { 0 };
        let contexts = filled(contexts as usize, Context::default())?;
        Ok(Self { contexts, extras: filled(extra_size, 0)?, extra_shift, rule, rate })
    }

    pub(super) fn reset(&mut self) {
        self.contexts.fill(Context::default());
    }

    /// The N contexts from `first` on. The first use of each fixes its alphabet.
    #[inline(always)]
    pub(super) fn group<const N: usize>(
        &mut self,
        first: u32,
        alphabet: u32,
    ) -> Result<Group<'_, N>> {
        let (first, alphabet) = (first as usize, alphabet as usize);
        let contexts = self.contexts.get_mut(first..).and_then(<[_]>::first_chunk_mut);
        let contexts = contexts.filter(|_| (2..=ENTRIES).contains(&alphabet));
        let mut group = Group {
            contexts: contexts.ok_or(Error::Argument)?,
            extras: self.extras.get_mut(first << self.extra_shift..).unwrap_or_default(),
            rule: self.rule,
            rate: self.rate,
        };
        for index in 0..N {
            if usize::from(group.contexts[index].alphabet) != alphabet {
                group.open(index, alphabet)?;
            }
        }
        Ok(group)
    }
}

/// Neighbouring contexts with one alphabet, ready for use.
pub(super) struct Group<'a, const N: usize> {
    pub(super) contexts: &'a mut [Context; N],
    extras: &'a mut [u8],
    pub(super) rule: Rule,
    rate: u32,
}

impl<const N: usize> Group<'_, N> {
    #[cold]
    fn open(&mut self, index: usize, alphabet: usize) -> Result<()> {
        if self.contexts[index].alphabet != 0 {
            return Err(Error::Argument);
        }
        let (cdf, clock) = if self.rule == Rule::Window {
            let window = &mut self.extras[index << self.rate..(index + 1) << self.rate];
            (rules::fill_window(window, alphabet, self.rate), 0)
        } else {
            (rules::UNIFORM[alphabet], (1 << FIRST_RATE) + 1)
        };
        if self.rule == Rule::Precise {
            self.extras.as_chunks_mut().0[index] = rules::refine(&cdf, alphabet);
        }
        self.contexts[index] =
            Context { cdf, keep: keep_at(FIRST_RATE), clock, alphabet: alphabet as u8 };
        Ok(())
    }

    #[inline(always)]
    pub(super) fn learn<L: InstructionSet>(
        &mut self,
        cpu: L,
        index: usize,
        alphabet: usize,
        seen: Seen<L>,
    ) {
        let context = &mut self.contexts[index];
        match self.rule {
            Rule::Mixing => {
                context.cdf = rules::mix(cpu, &context.cdf, alphabet, context.keep, seen);
                context.age(self.rate);
            }
            Rule::Proportional => {
                context.cdf = rules::redistribute(cpu, &context.cdf, alphabet, context.keep, seen);
                context.age(self.rate);
            }
            Rule::Precise => {
                let fine = &mut self.extras.as_chunks_mut().0[index];
                context.cdf =
                    rules::mix_finely(cpu, fine, alphabet, context.keep.leading_ones(), seen);
                context.age(self.rate);
            }
            Rule::Window => {
                let place = &mut self.extras[(index << self.rate) + usize::from(context.clock)];
                let old = Seen::new(cpu, std::mem::replace(place, seen.entry as u8).into());
                context.cdf = rules::slide(cpu, &context.cdf, self.rate, old, seen);
                context.clock = (context.clock + 1) & ((1 << self.rate) - 1);
            }
        }
    }
}

/// The contexts of bytes.
pub(super) type ByteGroup<'a> = Group<'a, { 1 + ENTRIES }>;

impl ByteGroup<'_> {
    /// The same contexts, for a [`RuleKernel`].
    #[inline(always)]
    pub(super) fn under(&mut self, rule: Rule) -> ByteGroup<'_> {
        Group { contexts: self.contexts, extras: self.extras, rule, rate: self.rate }
    }

    #[inline(always)]
    pub(super) fn learn_byte<L: InstructionSet>(&mut self, cpu: L, high: Seen<L>, low: Seen<L>) {
        self.learn(cpu, 0, ENTRIES, high);
        self.learn(cpu, 1 + high.entry, ENTRIES, low);
    }
}

/// A loop over bytes. The usual rule gets a copy of it that does not ask for the rule.
pub(crate) trait RuleKernel {
    type Output;

    fn rule(&self) -> Rule;
    fn run_under(self, cpu: impl InstructionSet, rule: Rule) -> Self::Output;
}

impl<J: RuleKernel> CdfKernel for J {
    type Output = J::Output;

    #[inline(always)]
    fn run(self, cpu: impl InstructionSet) -> J::Output {
        match self.rule() {
            Rule::Mixing => self.run_under(cpu, Rule::Mixing),
            rule => self.run_under(cpu, rule),
        }
    }
}
