//! Digits, permutations, trees and paths as packet items.

use super::{Decoder, Encoder};
use crate::Result;
use crate::study::enumerative::{PathTable, permutation, tree};

impl Encoder {
    /// Adds digits below `radix`, in log2(`radix`) bits each.
    pub fn encode_digits(&mut self, digits: &[u32], radix: u32) -> Result<()> {
        self.item(|writer, scratch, _| scratch.enumerative.digits.encode(writer, digits, radix))
    }

    /// Adds digits that are each below their own radix.
    pub fn encode_mixed_digits(&mut self, digits: &[u32], radices: &[u32]) -> Result<()> {
        self.item(|writer, scratch, _| {
            scratch.enumerative.digits.encode_mixed(writer, digits, radices)
        })
    }

    /// Adds a permutation of 0 to n - 1, for n below 2^31, in log2(n!) bits.
    pub fn encode_permutation(&mut self, elements: &[u32]) -> Result<()> {
        self.item(|writer, scratch, _| {
            permutation::encode(&mut scratch.enumerative.elements, writer, elements)
        })
    }

    /// Adds the shape of a binary tree of up to 2^30 nodes. Its 2 x `nodes` bits are, in preorder,
    /// 1 for a node and 0 for a missing child, without the last 0.
    pub fn encode_tree(&mut self, bits: &[u8], nodes: u32) -> Result<()> {
        self.item(|writer, _, _| tree::encode(writer, bits, nodes))
    }

    /// Adds a path that `table` allows. The decoder needs an equal table and the same `end`.
    pub fn encode_path(&mut self, table: &PathTable, steps: &[u8], end: Option<u32>) -> Result<()> {
        self.item(|writer, scratch, _| {
            table.encode(&mut scratch.enumerative.path_index, writer, steps, end)
        })
    }
}

impl Decoder {
    /// Reads digits below `radix`.
    pub fn decode_digits(&mut self, digits: &mut [u32], radix: u32) -> Result<()> {
        self.item(|reader, scratch, budget| {
            scratch.enumerative.digits.decode(reader, budget, digits, radix)
        })
    }

    /// Reads digits that are each below their own radix.
    pub fn decode_mixed_digits(&mut self, digits: &mut [u32], radices: &[u32]) -> Result<()> {
        self.item(|reader, scratch, budget| {
            scratch.enumerative.digits.decode_mixed(reader, budget, digits, radices)
        })
    }

    /// Reads a permutation. Even from a damaged packet, success means that it is one.
    pub fn decode_permutation(&mut self, elements: &mut [u32]) -> Result<()> {
        self.item(|reader, scratch, budget| {
            permutation::decode(&mut scratch.enumerative.elements, reader, budget, elements)
        })
    }

    /// Reads a binary tree. Even from a damaged packet, success means that it is one.
    pub fn decode_tree(&mut self, bits: &mut [u8], nodes: u32) -> Result<()> {
        self.item(|reader, _, _| tree::decode(reader, bits, nodes))
    }

    /// Reads a path. Even from a damaged packet, success means that `table` allows it.
    pub fn decode_path(
        &mut self,
        table: &PathTable,
        steps: &mut [u8],
        end: Option<u32>,
    ) -> Result<()> {
        self.item(|reader, scratch, budget| {
            table.decode(&mut scratch.enumerative.path_index, reader, budget, steps, end)
        })
    }
}
