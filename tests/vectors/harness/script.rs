//! The two files of a topic: a script of calls, and the bytes that they take.

use std::path::Path;
use std::{fmt, fs};

use super::files;

#[derive(Default, PartialEq)]
pub struct Line {
    pub call: String,
    pub arguments: Vec<u32>,
    pub bytes: Option<Vec<u8>>,
    pub crc: Option<u32>,
}

#[derive(PartialEq)]
pub struct Vector {
    pub name: String,
    pub lines: Vec<Line>,
}

#[derive(Default)]
pub struct Topic {
    pub vectors: Vec<Vector>,
}

impl Line {
    pub fn new(call: &str, arguments: &[u32]) -> Self {
        Self { call: call.into(), arguments: arguments.into(), ..Self::default() }
    }

    fn parse(text: &str, bytes: &mut &[u8]) -> Self {
        let mut words = text.split_whitespace();
        let mut line = Self::new(words.next().unwrap(), &[]);
        for word in words {
            if let Some(size) = word.strip_prefix('+') {
                line.bytes = Some(bytes.split_off(..size.parse().unwrap()).unwrap().into());
            } else if let Some(crc) = word.strip_prefix('=') {
                line.crc = Some(u32::from_str_radix(crc, 16).unwrap());
            } else {
                line.arguments.push(word.parse().unwrap());
            }
        }
        line
    }
}

impl fmt::Display for Line {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.call)?;
        self.arguments.iter().try_for_each(|argument| write!(out, " {argument}"))?;
        self.bytes.iter().try_for_each(|bytes| write!(out, " +{}", bytes.len()))?;
        self.crc.iter().try_for_each(|crc| write!(out, " ={crc:08x}"))
    }
}

impl Topic {
    pub fn load(script: &Path) -> Self {
        let stored = files::read(&script.with_extension("bin"));
        let mut bytes = &stored[..];
        let mut vectors = Vec::new();
        for text in String::from_utf8(files::read(script)).unwrap().lines() {
            match text.strip_prefix("# ") {
                Some(name) => vectors.push(Vector { name: name.into(), lines: Vec::new() }),
                None => vectors.last_mut().unwrap().lines.push(Line::parse(text, &mut bytes)),
            }
        }
        assert!(bytes.is_empty(), "{script:?} leaves bytes unread");
        Self { vectors }
    }

    pub fn save(&self, script: &Path) {
        let (mut text, mut bytes) = (String::new(), Vec::<u8>::new());
        for vector in &self.vectors {
            text += &format!("# {}\n", vector.name);
            for line in &vector.lines {
                text += &format!("{line}\n");
                bytes.extend(line.bytes.iter().flatten());
            }
        }
        fs::write(script, text).unwrap();
        fs::write(script.with_extension("bin"), bytes).unwrap();
    }
}
