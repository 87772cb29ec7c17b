//! The entropy pumps EP1 to EP4, for study. Packets use a much faster relative of EP3.

use crate::fence::fence;
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::pump_family::{MAX_BITS, Pump, Stop, Variant};
use qic_core::{Error, Result};

/// Codes bit arrays with a pump of Tomic's report. It reads only what an equal pump wrote.
pub struct qic_pump {
    core: Pump,
}

/// What one run of a pump did. This struct will not grow.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct qic_pump_report {
    /// n h(p), where p is the input's share of ones.
    pub entropy_bits: f64,
    /// The output, without the number of ones and the filling of the last byte.
    pub output_bits: f64,
    /// The pump efficiency: output that needed no entropy coder, over entropy_bits.
    pub efficiency: f64,
    /// The most arrays on one path from the input down, the input included.
    pub depth: u32,
    /// Arrays of indices, one for each cycle.
    pub index_components: u32,
    /// Arrays that were copied as incompressible.
    pub raw_components: u32,
    /// Arrays of bits or tags that went to an entropy coder.
    pub coded_components: u32,
}

/// A flag: EP3 tests min_len before dense. The report's text does not, but its tables do.
pub const QIC_PUMP_LENGTH_FIRST: u32 = 1;

unsafe fn create(pump: *mut *mut qic_pump, variant: Result<Variant>) -> qic_status {
    fence(|| unsafe { pointers::create(pump, || Ok(qic_pump { core: Pump::new(variant?)? })) })
}

fn byte_count(nbits: u64) -> Result<usize> {
    if nbits <= MAX_BITS { pointers::bytes_for_bits(nbits) } else { Err(Error::Limit) }
}

/// Makes EP1: one cycle on pairs of bits. `*pump` is NULL after an error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_pump_new_ep1(pump: *mut *mut qic_pump) -> qic_status {
    unsafe { create(pump, Ok(Variant::Ep1)) }
}

/// Makes EP2: two cycles on pairs of bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_pump_new_ep2(pump: *mut *mut qic_pump) -> qic_status {
    unsafe { create(pump, Ok(Variant::Ep2)) }
}

/// Makes EP3: cycles until an array of n bits, whose rarer symbol has the probability p, is copied
/// since p > 1/2 - dense / (256 sqrt(n)), or else coded since n <= min_len or
/// p <= sparse / (256 n). The report uses 128, 256 or 1024, and 256.
/// `flags` is 0 or QIC_PUMP_LENGTH_FIRST.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_pump_new_ep3(
    dense: u32,
    min_len: u32,
    sparse: u32,
    flags: u32,
    pump: *mut *mut qic_pump,
) -> qic_status {
    let stop = Stop { dense, min_len, sparse, length_first: flags == QIC_PUMP_LENGTH_FIRST };
    let known = flags & !QIC_PUMP_LENGTH_FIRST == 0;
    unsafe { create(pump, known.then_some(Variant::Ep3(stop)).ok_or(Error::Argument)) }
}

/// Makes EP4: one cycle on blocks of 2 to 128 bits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_pump_new_ep4(block_len: u32, pump: *mut *mut qic_pump) -> qic_status {
    unsafe { create(pump, Ok(Variant::Ep4 { block_len })) }
}

/// Frees a pump. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_pump_free(pump: *mut qic_pump) {
    unsafe { pointers::destroy(pump) }
}

/// Codes up to 2^31 bits into `dst`. `*size` and `*report` are also set with QIC_ERR_BUFFER.
/// `report` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_pump_encode(
    pump: *mut qic_pump,
    bits: *const u8,
    nbits: u64,
    dst: *mut u8,
    capacity: size_t,
    size: *mut size_t,
    report: *mut qic_pump_report,
) -> qic_status {
    fence(|| unsafe {
        let size = pointers::result(size, 0)?;
        let mut unwanted = qic_pump_report::default();
        let report =
            if report.is_null() { &mut unwanted } else { pointers::result(report, unwanted)? };
        let bits = pointers::input(bits, byte_count(nbits)?)?;
        let (coded, run) = pointers::borrow_mut(pump)?.core.encode(bits, nbits)?;
        *size = coded.len();
        *report = qic_pump_report {
            entropy_bits: run.entropy_bits,
            output_bits: run.output_bits,
            efficiency: run.efficiency(),
            depth: run.depth,
            index_components: run.index_components,
            raw_components: run.raw_components,
            coded_components: run.coded_components,
        };
        pointers::copy_out(coded, dst, capacity)
    })
}

/// Decodes `nbits` bits from exactly `size` bytes, and clears the rest of their last byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_pump_decode(
    pump: *mut qic_pump,
    src: *const u8,
    size: size_t,
    bits: *mut u8,
    nbits: u64,
) -> qic_status {
    fence(|| unsafe {
        let (core, coded) = (&mut pointers::borrow_mut(pump)?.core, pointers::input(src, size)?);
        core.decode(coded, pointers::output(bits, byte_count(nbits)?)?, nbits)
    })
}
