//! Digits, permutations, trees and paths as packet items.
