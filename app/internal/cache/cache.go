// Package cache keeps what was slow to parse in the user's cache folder. An
// entry that is missing, cut or changed is only a miss, and a folder that
// cannot be written only means parsing again.
package cache

import (
	"encoding/binary"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/braid/braid/app/internal/release"
)

const (
	// Variable names the environment variable that moves the cache, or turns it "off".
	Variable = "BRAID_CACHE"
	capacity = 4 << 30
	sumBytes = 8
)

// Dir returns Braid's cache folder, or "" if it has none.
func Dir() string {
	switch dir := os.Getenv(Variable); dir {
	case "off":
		return ""
	case "":
		if user, err := os.UserCacheDir(); err == nil {
			return filepath.Join(user, "braid")
		}
		return ""
	default:
		return dir
	}
}

// Store is the cache during one piece of work. It is safe for concurrent use.
type Store struct {
	dir      string
	capacity int64
	written  atomic.Int64
}

// Open returns the store of parsed files. Close it when the work is done.
func Open() *Store {
	if Dir() == "" {
		return &Store{}
	}
	return &Store{dir: filepath.Join(Dir(), "parsed"), capacity: capacity}
}

// build tells programs apart that might parse differently.
var build = sync.OnceValue(func() string {
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") && !strings.HasSuffix(info.Main.Version, "dirty") {
		return info.Main.Version
	}
	if program, err := os.Executable(); err == nil {
		if info, err := os.Stat(program); err == nil {
			return fmt.Sprint(info.Size(), info.ModTime().UnixNano())
		}
	}
	return release.Version
})

func (s *Store) path(key string) string {
	return filepath.Join(s.dir, fmt.Sprintf("%x", xxh3.HashString128(build()+"\x00"+key).Bytes()))
}

// Get returns what Put was given for a key.
func (s *Store) Get(key string) ([]byte, bool) {
	if s.dir == "" {
		return nil, false
	}
	path := s.path(key)
	entry, err := os.ReadFile(path)
	if err != nil || len(entry) < sumBytes {
		return nil, false
	}
	content, sum := entry[:len(entry)-sumBytes], entry[len(entry)-sumBytes:]
	if xxh3.Hash(content) != binary.LittleEndian.Uint64(sum) {
		return nil, false
	}
	now := time.Now()
	_ = os.Chtimes(path, now, now) // only orders eviction
	return content, true
}

// Put keeps content, which it may append to. The checksum stands in for an
// atomic write, whose flush to disk would cost more than parsing did.
func (s *Store) Put(key string, content []byte) {
	// A cohort larger than the cache keeps its first files, rather than churning through all.
	if s.dir == "" || s.written.Add(int64(len(content)+sumBytes)) > s.capacity || os.MkdirAll(s.dir, 0o700) != nil {
		return
	}
	path := s.path(key)
	if os.WriteFile(path, binary.LittleEndian.AppendUint64(content, xxh3.Hash(content)), 0o600) != nil {
		_ = os.Remove(path) // gives back the space on a full disk
	}
}

// Close removes the least recently used entries beyond the capacity.
func (s *Store) Close() {
	if s.written.Load() == 0 {
		return
	}
	entries, _ := os.ReadDir(s.dir) // what cannot be listed cannot be removed
	var files []fs.FileInfo
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && info.Mode().IsRegular() && isEntry(info.Name()) {
			files = append(files, info)
		}
	}
	slices.SortFunc(files, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var total int64
	for _, file := range files {
		if total += file.Size(); total > s.capacity {
			_ = os.Remove(filepath.Join(s.dir, file.Name())) // another program may have been first
		}
	}
}

func isEntry(name string) bool {
	return len(name) == 32 && strings.Trim(name, "0123456789abcdef") == ""
}
