//! Writes a vector. Every CRC is that of what went into the encoder; no decoder takes part.

use qic_core::{Encoder, Level, Options, TrainedModel};

use super::script::{Line, Topic, Vector};
use super::{Random, crc, items, models, options, streams};

pub struct Recorder {
    pub options: Options,
    encoder: Encoder,
    copy: Option<Encoder>,
    lines: Vec<Line>,
    open_packet: Vec<Line>,
}

impl Topic {
    pub fn record(recipe: fn(&mut Self)) -> Self {
        let mut topic = Self::default();
        recipe(&mut topic);
        topic
    }

    /// Adds a vector for each level, all with the same content.
    pub fn at_every_level(&mut self, name: &str, calls: impl Fn(&mut Recorder, &mut Random)) {
        for (level, word) in
            [(Level::Fast, "fast"), (Level::Default, "default"), (Level::Best, "best")]
        {
            self.add(format!("{name}, {word}"), level, Random::named(name), &calls);
        }
    }

    /// Adds one vector, at the default level.
    pub fn once(&mut self, name: &str, calls: impl Fn(&mut Recorder, &mut Random)) {
        self.once_at(Level::Default, name, calls);
    }

    pub fn once_at(
        &mut self,
        level: Level,
        name: &str,
        calls: impl Fn(&mut Recorder, &mut Random),
    ) {
        self.add(name.into(), level, Random::named(name), &calls);
    }

    fn add(
        &mut self,
        name: String,
        level: Level,
        mut random: Random,
        calls: &dyn Fn(&mut Recorder, &mut Random),
    ) {
        let mut options = Options::default();
        options.level = level;
        let encoder = Encoder::new(&options).unwrap();
        let mut recorder =
            Recorder { options, encoder, copy: None, lines: vec![], open_packet: vec![] };
        calls(&mut recorder, &mut random);
        if !recorder.open_packet.is_empty() {
            recorder.finish();
        }
        self.vectors.push(Vector { name, lines: recorder.lines });
    }
}

impl Recorder {
    pub fn set_options(&mut self, contexts: u32, model: u32, carry: u32) {
        let level = self.options.level;
        self.options = options(contexts, model, carry);
        self.options.level = level;
        self.encoder = Encoder::new(&self.options).unwrap();
        self.lines.push(Line::new("options", &[contexts, model, carry]));
    }

    /// Adds a call to the open packet.
    pub fn item(&mut self, call: &str, arguments: &[u32], values: &[u64]) {
        items::encode(&mut self.encoder, call, arguments, values).unwrap();
        self.open_packet.push(Line { crc: Some(crc(values)), ..Line::new(call, arguments) });
    }

    /// The same for a call whose first argument is the number of its values.
    pub fn list(&mut self, call: &str, more_arguments: &[u32], values: &[u64]) {
        self.item(call, &[&[values.len() as u32], more_arguments].concat(), values);
    }

    pub fn finish(&mut self) {
        let packet = self.encoder.packet().unwrap().to_vec();
        self.encoder.next_packet();
        self.lines.push(Line { bytes: Some(packet), ..Line::new("packet", &[]) });
        self.lines.append(&mut self.open_packet);
        self.lines.push(Line::new("finish", &[]));
    }

    pub fn reset(&mut self) {
        self.encoder.reset();
        self.lines.push(Line::new("reset", &[]));
    }

    /// Copies the state to a second handle, in the middle of a packet.
    pub fn copy(&mut self) {
        self.copy.insert(Encoder::new(&self.options).unwrap()).copy_state(&self.encoder).unwrap();
        self.open_packet.push(Line::new("copy", &[]));
    }

    /// Goes on with the second handle.
    pub fn switch(&mut self) {
        self.encoder = self.copy.take().unwrap();
        self.lines.push(Line::new("switch", &[]));
    }

    pub fn train(&mut self) {
        self.encoder.train().unwrap();
    }

    pub fn trained_model(&self) -> TrainedModel {
        self.encoder.trained_model().unwrap()
    }

    pub fn set_model(&mut self, model: &TrainedModel) {
        self.encoder.set_trained_model(model).unwrap();
        self.lines.push(Line { bytes: Some(models::saved(model)), ..Line::new("model", &[]) });
    }

    /// Sets a model that each side makes for itself, and returns it.
    pub fn make_model(
        &mut self,
        call: &str,
        arguments: &[u32],
        bytes: Option<Vec<u8>>,
    ) -> TrainedModel {
        let line = Line { bytes, ..Line::new(call, arguments) };
        let (model, crc) = models::make(&line).unwrap();
        self.encoder.set_trained_model(&model).unwrap();
        self.lines.push(Line { crc: Some(crc), ..line });
        model
    }

    pub fn clear_model(&mut self) {
        self.encoder.clear_trained_model().unwrap();
        self.lines.push(Line::new("clear_model", &[]));
    }

    /// Adds a code that stands apart from packets.
    pub fn stream(&mut self, call: &str, arguments: &[u32], values: &[u64]) {
        let bytes = streams::encode(&self.options, call, arguments, values).unwrap();
        self.coded_stream(call, arguments, bytes, values);
    }

    /// The same for a call whose first argument is the number of its values.
    pub fn list_stream(&mut self, call: &str, more_arguments: &[u32], values: &[u64]) {
        self.stream(call, &[&[values.len() as u32], more_arguments].concat(), values);
    }

    /// The same for bytes that the recipe has made by other calls.
    pub fn coded_stream(&mut self, call: &str, arguments: &[u32], bytes: Vec<u8>, values: &[u64]) {
        let (bytes, crc) = (Some(bytes), Some(crc(values)));
        self.lines.push(Line { bytes, crc, ..Line::new(call, arguments) });
    }
}
