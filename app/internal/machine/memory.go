// Package machine says what the computer can hold.
package machine

import (
	"fmt"
	"os"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"
)

// Memory returns the bytes that this process could have at most: the machine's
// memory, or a container's lower limit. It is 0 if unknown.
func Memory() int64 {
	total := int64(memory.TotalMemory())
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		content, _ := os.ReadFile(path) // absent outside Linux containers
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(content)), 10, 64); err == nil {
			total = min(total, limit)
		}
	}
	return total
}

// Size spells a number of bytes in MB or GB.
func Size(bytes int64) string {
	if bytes < 1e9 {
		return fmt.Sprintf("%d MB", max(1, bytes/1e6))
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/1e9)
}

// CollectEarly makes the garbage collector run sooner, unless GOGC says
// otherwise. Braid's heap is large arrays without pointers, so collecting is
// nearly free, while the default would double a run's peak memory.
func CollectEarly() {
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(25)
	}
}
