module wal::wal;

/// The coin that pays for storage. One WAL is 10^9 FROST.
public struct WAL has drop {}
