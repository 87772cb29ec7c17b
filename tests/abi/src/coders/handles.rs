//! One handle of every kind, each made when it is first needed.

use super::input::{MIXED_RADICES, RUN_LIMITS};
use super::{Outcome, ok};
use crate::*;
use std::ptr::null_mut;

/// The most elements that the tables serve.
pub const TABLE_LENGTH: usize = 600;

/// Every choice that coders have, from any four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings(pub [u8; 4]);

impl Settings {
    /// Between them, every level, model, rule, kind of table and pump.
    pub const TYPICAL: [Self; 5] = [
        Self([0, 24, 2, 0]),
        Self([4, 0, 5, 13]),
        Self([2, 14, 7, 38]),
        Self([3, 8, 3, 63]),
        Self([6, 8, 4, 1]),
    ];

    pub fn options(self) -> qic_options {
        let choice = i32::from(self.0[0]);
        qic_options { level: choice % 3, model: choice / 3 % 3, ..QIC_OPTIONS_INIT }
    }

    pub fn precision(self) -> u32 {
        8 + u32::from(self.0[1]) % 25
    }

    pub fn radix(self) -> u32 {
        [1, 2, 3, 10, 256, 1000, 65537, u32::MAX][usize::from(self.0[2]) % 8]
    }

    /// One of `choices`, for what only one family has.
    pub fn variant(self, choices: u32) -> u32 {
        u32::from(self.0[3]) % choices
    }

    pub fn key_size(self) -> usize {
        1 + self.variant(QIC_MAX_KEY_SIZE) as usize
    }
}

pub(super) struct Owned<T>(*mut T, unsafe extern "C" fn(*mut T));

impl<T> Owned<T> {
    pub(super) fn new(free: unsafe extern "C" fn(*mut T)) -> Self {
        Self(null_mut(), free)
    }

    pub(super) fn get(&mut self, make: impl FnOnce(*mut *mut T) -> qic_status) -> Outcome<*mut T> {
        if self.0.is_null() {
            let mut made = std::ptr::dangling_mut();
            let outcome = ok(make(&mut made));
            assert_eq!(made.is_null(), outcome.is_err());
            self.0 = made;
            outcome?;
        }
        Ok(self.0)
    }
}

impl<T> Drop for Owned<T> {
    fn drop(&mut self) {
        unsafe { self.1(self.0) }
    }
}

macro_rules! handles {
    ($($name:ident: $kind:ty, $free:ident, |$h:ident, $place:ident| $make:expr;)*) => {
        pub struct Handles {
            pub settings: Settings,
            pub options: qic_options,
            pub table_length: u32,
            /// The count of ones that goes with an index of bits.
            pub ones: u32,
            pub(super) packet_kept: bool,
            $($name: Owned<$kind>,)*
        }

        impl Handles {
            pub fn new(settings: Settings) -> Self {
                Self {
                    settings,
                    options: settings.options(),
                    table_length: TABLE_LENGTH as u32,
                    ones: 0,
                    packet_kept: false,
                    $($name: Owned::new($free),)*
                }
            }

            $(pub fn $name(&mut self) -> Outcome<*mut $kind> {
                let $h = Recipe { settings: self.settings, options: self.options, n: self.table_length };
                self.$name.get(|$place| unsafe { $make })
            })*
        }
    };
}

struct Recipe {
    settings: Settings,
    options: qic_options,
    n: u32,
}

impl Recipe {
    fn precision(&self) -> u32 {
        self.settings.precision()
    }

    fn rule(&self) -> i32 {
        self.settings.variant(4) as i32
    }

    fn rate(&self) -> u32 {
        let is_precise = self.rule() == QIC_ARITH_RULE_PRECISE as i32;
        4 + self.settings.variant(if is_precise { 12 } else { 7 })
    }

    unsafe fn pump(&self, place: *mut *mut qic_pump) -> qic_status {
        let [first, second, third, _] = self.settings.0.map(u32::from);
        unsafe {
            match self.settings.variant(4) {
                0 => qic_pump_new_ep1(place),
                1 => qic_pump_new_ep2(place),
                2 => qic_pump_new_ep3(8 * second, 8 * third, 64 * first, first % 2, place),
                _ => qic_pump_new_ep4(2 + second % 127, place),
            }
        }
    }
}

handles! {
    encoder: qic_encoder, qic_encoder_free, |r, place| qic_encoder_new(&r.options, place);
    decoder: qic_decoder, qic_decoder_free, |r, place| qic_decoder_new(&r.options, place);
    compressor: qic_compressor, qic_compressor_free,
        |r, place| qic_compressor_new(&r.options, place);
    decompressor: qic_decompressor, qic_decompressor_free,
        |r, place| qic_decompressor_new(&r.options, place);
    table: qic_table, qic_table_free, |r, place| qic_table_new(r.n, r.precision(), place);
    compact_table: qic_table, qic_table_free, |r, place| qic_table_new_compact(
        r.n, r.precision(), u32::MAX, 1 + r.settings.variant(9), r.settings.variant(2), place);
    radix_table: qic_radix_table, qic_radix_table_free, |r, place| qic_radix_table_new(
        r.n, r.settings.radix(), 1 + r.settings.variant(16), r.precision(), place);
    mixed_table: qic_radix_table, qic_radix_table_free,
        |r, place| qic_radix_table_new_mixed(MIXED_RADICES.as_ptr(), r.n, r.precision(), place);
    permutation_table: qic_permutation_table, qic_permutation_table_free,
        |r, place| qic_permutation_table_new(r.n, r.precision(), place);
    tree_table: qic_tree_table, qic_tree_table_free,
        |r, place| qic_tree_table_new(r.n, r.precision(), place);
    path_table: qic_path_table, qic_path_table_free,
        |r, place| qic_path_table_new_rll(r.n, RUN_LIMITS.0, RUN_LIMITS.1, r.precision(), place);
    pump: qic_pump, qic_pump_free, |r, place| r.pump(place);
    arith_encoder: qic_arith_encoder, qic_arith_encoder_free,
        |r, place| qic_arith_encoder_new(QIC_ARITH_BYTE_CONTEXTS, r.rule(), r.rate(), place);
    arith_decoder: qic_arith_decoder, qic_arith_decoder_free,
        |r, place| qic_arith_decoder_new(QIC_ARITH_BYTE_CONTEXTS, r.rule(), r.rate(), place);
}
