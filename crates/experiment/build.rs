//! Hashes the shapes of jobs and outcomes, for the key of the cache.

fn main() -> std::io::Result<()> {
    relaylab_fingerprint::emit("src/job")
}
