"""Speed and memory, each measured beside its peer. See docs/performance.md."""
