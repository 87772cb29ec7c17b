//! Reads a vector. It needs nothing but the stored files.

use qic_core::{Decoder, Options, Result, TrainedModel};

use super::script::Line;
use super::{crc, items, models, options, streams};

pub struct Player {
    options: Options,
    decoder: Decoder,
    copy: Option<Decoder>,
}

impl Default for Player {
    fn default() -> Self {
        let options = Options::default();
        Self { options, decoder: Decoder::new(&options).unwrap(), copy: None }
    }
}

impl Player {
    /// Makes the line's call, and returns the CRC of its values if it gives any.
    pub fn play(&mut self, line: &Line) -> Result<Option<u32>> {
        let decoder = &mut self.decoder;
        match (&line.call[..], &line.arguments[..], &line.bytes) {
            ("options", &[contexts, model, carry], _) => {
                self.options = options(contexts, model, carry);
                *decoder = Decoder::new(&self.options)?;
            }
            ("model", _, Some(saved)) => decoder.set_trained_model(&TrainedModel::load(saved)?)?,
            ("histograms" | "probabilities", ..) => {
                let (model, crc) = models::make(line)?;
                decoder.set_trained_model(&model)?;
                return Ok(Some(crc));
            }
            ("clear_model", ..) => decoder.clear_trained_model()?,
            ("copy", ..) => self.copy.insert(Decoder::new(&self.options)?).copy_state(decoder)?,
            ("switch", ..) => *decoder = self.copy.take().expect("a copy"),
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
