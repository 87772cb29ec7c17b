//! The models that each side makes for itself, by their names in a script.

use qic_core::{Result, TrainedModel};

use super::script::Line;
use super::{Values, crc};

pub fn saved(model: &TrainedModel) -> Vec<u8> {
    let mut saved = vec![0; model.saved_size()];
    model.save(&mut saved).unwrap();
    saved
}

/// Returns the model, and the CRC of its saved words, which pins every part of it.
pub fn make(line: &Line) -> Result<(TrainedModel, u32)> {
    let counts = |power: u32| -> Vec<u32> {
        line.bytes.iter().flatten().map(|&byte| u32::from(byte).pow(power)).collect()
    };
    let model = match (&line.call[..], &line.arguments[..]) {
        ("histograms", &[width, power]) => {
            TrainedModel::from_histograms(&counts(power), width as usize)
        }
        ("histograms", &[width, power, least]) => {
            TrainedModel::from_signed_histograms(&counts(power), width as usize, least as i32)
        }
        ("probabilities", pairs) => {
            let (probabilities, confidences): (Vec<_>, Vec<_>) =
                pairs.chunks(2).map(|pair| (pair[0], pair[1])).unzip();
            TrainedModel::from_probabilities(&probabilities, &confidences)
        }
        _ => panic!("no such call: {line}"),
    }?;
    let bytes = saved(&model);
    let words = bytes[..bytes.len() - 4].as_chunks().0.iter();
    let words: Values = words.map(|&word| u32::from_le_bytes(word).into()).collect();
    Ok((model, crc(&words)))
}
