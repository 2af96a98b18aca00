//go:build !amd64 && !arm64

package kernel

func available() []*path { return []*path{portable} }
