//! A round trip whose buffers are made beforehand, so that only the library allocates.

use qic_abi_tests::coders::*;

pub struct Trip {
    coder: &'static Coder,
    sample: Sample,
    pub stream: Vec<u8>,
    room: Vec<u8>,
    back: Vec<u8>,
    ones: u32,
}

impl Trip {
    pub fn new(coder: &'static Coder, h: &mut Handles, pattern: Pattern, n: usize) -> Self {
        let sample = coder.sample(pattern, n, h.settings);
        let stream = coder.to_stream(h, &sample).unwrap();
        Self {
            coder,
            room: stream.clone(),
            back: sample.bytes.clone(),
            sample,
            stream,
            ones: h.ones,
        }
    }

    pub fn encode(&mut self, h: &mut Handles) -> Outcome {
        self.room.fill(0xA5);
        let mut sink = Sink::of(&mut self.room);
        unsafe { self.coder.encode(h, self.sample.bytes.as_ptr(), self.sample.n, &mut sink) }?;
        assert!(self.room[..sink.size] == self.stream);
        Ok(())
    }

    pub fn decode(&mut self, h: &mut Handles) -> Outcome {
        self.back.fill(0xA5);
        h.ones = self.ones;
        let source = (self.stream.as_ptr(), self.stream.len());
        unsafe { self.coder.decode(h, source, self.back.as_mut_ptr(), self.sample.n) }?;
        assert!(self.back == self.sample.bytes);
        Ok(())
    }
}

pub const SIDES: [fn(&mut Trip, &mut Handles) -> Outcome; 2] = [Trip::encode, Trip::decode];
