//! Reads a vector. It needs nothing but the stored files.

use qic_core::{Decoder, Options, Result, TrainedModel};

use super::script::Line;
use super::{crc, items, options, streams};

pub struct Player {
    decoder: Decoder,
}

impl Default for Player {
    fn default() -> Self {
        Self { decoder: Decoder::new(&Options::default()).unwrap() }
    }
}

impl Player {
    /// Makes the line's call, and returns the CRC of its values if it gives any.
    pub fn play(&mut self, line: &Line) -> Result<Option<u32>> {
        let decoder = &mut self.decoder;
        match (&line.call[..], &line.arguments[..], &line.bytes) {
            ("options", &[contexts, adaptive, carry], _) => {
                *decoder = Decoder::new(&options(contexts, adaptive, carry))?;
            }
            ("model", _, Some(saved)) => decoder.set_trained_model(&TrainedModel::load(saved)?)?,
            ("packet", _, Some(packet)) => decoder.start(packet)?,
            ("finish", ..) => decoder.finish()?,
            ("reset", ..) => decoder.reset(),
            (call, arguments, Some(bytes)) => {
                return Ok(Some(crc(&streams::decode(call, arguments, bytes)?)));
            }
            (call, arguments, None) => {
                return Ok(Some(crc(&items::decode(decoder, call, arguments)?)));
            }
        }
        Ok(None)
    }
}
