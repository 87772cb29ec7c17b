//! The codes that stand apart from packets, by their names in a script.

use qic_core::enumerative::{PermutationTable, RadixTable, TreeTable, tapered};
use qic_core::pump_family::{Pump, Stop, Variant};
use qic_core::table::Table;
use qic_core::{Options, Result, frame};

use super::items::{path_end, path_table};
use super::{Values, arithmetic, filled, narrow};

fn pump(settings: &[u32]) -> Result<Pump> {
    Pump::new(match *settings {
        [1] => Variant::Ep1,
        [2] => Variant::Ep2,
        [3, dense, min_len, sparse, flags] => {
            Variant::Ep3(Stop { dense, min_len, sparse, length_first: flags == 1 })
        }
        [4, block_len] => Variant::Ep4 { block_len },
        _ => panic!("no such pump: {settings:?}"),
    })
}

/// Runs a call that writes bytes and says how many bits of them count.
fn written<N: Into<u64>>(write: impl FnOnce(&mut [u8]) -> Result<N>) -> Result<Vec<u8>> {
    let mut bytes = vec![0; 1 << 16];
    let nbits: u64 = write(&mut bytes)?.into();
    bytes.truncate(nbits.div_ceil(8) as usize);
    Ok(bytes)
}

pub fn encode(options: &Options, call: &str, arguments: &[u32], values: &[u64]) -> Result<Vec<u8>> {
    match (call, arguments) {
        ("frame", _) => written(|out| {
            frame::compress(options, &narrow(values), out).map(|size| 8 * size as u64)
        }),
        ("pump", &[n, ref settings @ ..]) => {
            Ok(pump(settings)?.encode(&narrow(values), n.into())?.0.into())
        }
        ("index", &[n, _, precision]) => {
            written(|out| Ok(Table::new(n, precision)?.rank(&narrow(values), n, out)?.index_bits))
        }
        ("radix_index", &[n, radix, levels, precision]) => written(|out| {
            RadixTable::new(n as usize, radix, levels, precision)?.rank(&narrow(values), out)
        }),
        ("mixed_index", &[precision, ref radices @ ..]) => {
            written(|out| RadixTable::mixed(radices, precision)?.rank(&narrow(values), out))
        }
        ("permutation_index", &[n, precision]) => {
            written(|out| PermutationTable::new(n as usize, precision)?.rank(&narrow(values), out))
        }
        ("tree_index", &[nodes, precision]) => {
            written(|out| TreeTable::new(nodes, precision)?.rank(&narrow(values), nodes, out))
        }
        ("path_index", &[n, precision, end, ref limits @ ..]) => {
            let table = path_table(n, precision, limits)?;
            written(|out| table.rank(&narrow(values), path_end(end), out))
        }
        ("tapered", &[_, radix]) => written(|out| tapered::encode(&narrow(values), radix, out)),
        _ => arithmetic::encode(call, arguments, values),
    }
}

pub fn decode(call: &str, arguments: &[u32], bytes: &[u8]) -> Result<Values> {
    match (call, arguments) {
        ("frame", _) => filled(frame::content_size(bytes)? as u32, |out: &mut [u8]| {
            frame::decompress(&Options::default(), bytes, out)
        }),
        ("pump", &[n, ref settings @ ..]) => {
            filled(n.div_ceil(8), |out| pump(settings)?.decode(bytes, out, n.into()))
        }
        ("index", &[n, k, precision]) => {
            filled(n.div_ceil(8), |out| Table::new(n, precision)?.unrank(bytes, n, k, out))
        }
        ("radix_index", &[n, radix, levels, precision]) => filled(n, |out| {
            RadixTable::new(n as usize, radix, levels, precision)?.unrank(bytes, out)
        }),
        ("mixed_index", &[precision, ref radices @ ..]) => filled(radices.len() as u32, |out| {
            RadixTable::mixed(radices, precision)?.unrank(bytes, out)
        }),
        ("permutation_index", &[n, precision]) => {
            filled(n, |out| PermutationTable::new(n as usize, precision)?.unrank(bytes, out))
        }
        ("tree_index", &[nodes, precision]) => filled(nodes.div_ceil(4), |out| {
            TreeTable::new(nodes, precision)?.unrank(bytes, nodes, out)
        }),
        ("path_index", &[n, precision, end, ref limits @ ..]) => {
            let table = path_table(n, precision, limits)?;
            filled(n, |out| table.unrank(bytes, path_end(end), out))
        }
        ("tapered", &[n, radix]) => filled(n, |out| tapered::decode(bytes, radix, out)),
        _ => arithmetic::decode(call, arguments, bytes),
    }
}
