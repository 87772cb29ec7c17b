//! Rate-distortion search. From a packet's first estimate or checkpoint on, its bins take a few
//! times as long, inline ones too. qic_encoder_block16_cost, above, prices a block.

use crate::packet::encoder::{add, control, qic_encoder};
use crate::pointers;
use crate::size_t;
use crate::status::qic_status;
use qic_core::{Encoder, Result};

/// Costs are in units of which this many make a bit.
pub const QIC_COST_ONE_BIT: u32 = 65536;
const _: () = assert!(QIC_COST_ONE_BIT == qic_core::COST_ONE_BIT);

/// About what this bin would add to the packet now. Adds nothing. A context out of range
/// gives UINT32_MAX, and QIC_ERR_ARGUMENT at finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_bin_cost(
    encoder: *mut qic_encoder,
    context: u32,
    bit: u32,
) -> u32 {
    unsafe { cost_of(encoder, |core| core.bin_cost(context, bit != 0)) }
}

unsafe fn cost_of(encoder: *mut qic_encoder, ask: impl FnOnce(&mut Encoder) -> Result<u32>) -> u32 {
    let mut cost = u32::MAX;
    unsafe { add(encoder, |core| ask(core).map(|found| cost = found)) };
    cost
}

/// The same for a value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_value_cost(
    encoder: *mut qic_encoder,
    context: u32,
    value: u32,
) -> u32 {
    unsafe { cost_of(encoder, |core| core.value_cost(context, value)) }
}

/// The same for a signed value.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_signed_cost(
    encoder: *mut qic_encoder,
    context: u32,
    value: i32,
) -> u32 {
    unsafe { cost_of(encoder, |core| core.signed_cost(context, value)) }
}

/// Sets `costs[i]` to what the value `least` + i would cost now, for a search to look up. This is
/// several times as fast as a call for each. A context out of range, or a last value that does not
/// fit its type, is QIC_ERR_ARGUMENT, here and at finish.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_value_costs(
    encoder: *mut qic_encoder,
    context: u32,
    least: u32,
    costs: *mut u32,
    count: size_t,
) -> qic_status {
    unsafe {
        add(encoder, |core| core.value_costs(context, least, pointers::output(costs, count)?))
    }
}

/// The same for signed values.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_signed_costs(
    encoder: *mut qic_encoder,
    context: u32,
    least: i32,
    costs: *mut u32,
    count: size_t,
) -> qic_status {
    unsafe {
        add(encoder, |core| core.signed_costs(context, least, pointers::output(costs, count)?))
    }
}

/// About the cost of the whole packet if it ended now, in constant time on average. Now and then
/// it is corrected by a trial coding; to compare choices, take differences under a checkpoint.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_estimate(
    encoder: *mut qic_encoder,
    cost: *mut u64,
) -> qic_status {
    let cost = unsafe { pointers::result(cost, 0) };
    unsafe {
        control(encoder, |core| cost.and_then(|cost| core.estimate().map(|found| *cost = found)))
    }
}

/// Marks the packet's present state, for one rollback or commit. Checkpoints nest; finish
/// commits those still open.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_checkpoint(encoder: *mut qic_encoder) -> qic_status {
    unsafe { control(encoder, Encoder::checkpoint) }
}

/// Ends the last checkpoint and undoes every item since, and what the contexts learnt from them:
/// the packet gets the bytes that it would have had without them. An error is not undone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_rollback(encoder: *mut qic_encoder) -> qic_status {
    unsafe { control(encoder, Encoder::rollback) }
}

/// Ends the last checkpoint and keeps every item since.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn qic_encoder_commit(encoder: *mut qic_encoder) -> qic_status {
    unsafe { control(encoder, Encoder::commit) }
}
