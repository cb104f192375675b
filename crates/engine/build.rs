//! Hashes the code that computes, for the key of the cache.

fn main() -> std::io::Result<()> {
    relaylab_fingerprint::emit("src/compute")
}
