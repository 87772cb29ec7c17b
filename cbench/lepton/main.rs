//! lepton encode|decode IN OUT: the crate lepton_jpeg as a program, with one thread at work.

use lepton_jpeg::{EnabledFeatures, SingleThreadPool, decode_lepton, encode_lepton};
use std::io::Cursor;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let [_, action, input, output] = &env::args_os().collect::<Vec<_>>()[..] else {
        return Err("usage: lepton encode|decode IN OUT".into());
    };
    let (mut reader, mut writer) = (Cursor::new(fs::read(input)?), Cursor::new(Vec::new()));
    let features =
        EnabledFeatures { max_threads: 1, ..EnabledFeatures::compat_lepton_vector_write() };
    let pool = SingleThreadPool::default();
    if action == "encode" {
        encode_lepton(&mut reader, &mut writer, &features, &pool)?;
    } else {
        decode_lepton(&mut reader, &mut writer, &features, &pool)?;
    }
    Ok(fs::write(output, writer.into_inner())?)
}
