package kernel

// available returns the paths, fastest first. Every arm64 processor has NEON.
func available() []*path { return []*path{neon, portable} }
