package ui

import (
	"fmt"
	"io"
	"log/slog"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/braid/braid/app/internal/atomicfile"
	"github.com/braid/braid/app/internal/release"
)

// The files of a session, which a clean exit removes.
const (
	lockSuffix  = ".lock"  // held while the window is open
	editsSuffix = ".edits" // the study with its unsaved edits
	crashSuffix = ".crash" // what the Go runtime wrote as it died
)

// session is one opening of the window: its log, and what outlives a crash.
// Where its folder cannot be written, the window works without them.
type session struct {
	dir, stem string
	lock      *flock.Flock
	logFile   *os.File
	log       *slog.Logger
}

func beginSession(dir string) *session {
	const longestLog = 1 << 20
	s := &session{dir: dir, stem: filepath.Join(dir, fmt.Sprintf("session-%d-%d", time.Now().UnixNano(), os.Getpid()))}
	_ = os.MkdirAll(dir, 0o700)
	if info, err := os.Stat(s.logPath()); err == nil && info.Size() > longestLog {
		_ = os.Rename(s.logPath(), s.logPath()+".old")
	}
	to := io.Discard
	if file, err := os.OpenFile(s.logPath(), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o600); err == nil {
		s.logFile, to = file, file
	}
	s.log = slog.New(slog.NewTextHandler(to, nil))
	s.log.Info("started", "version", release.Version, "system", runtime.GOOS+"/"+runtime.GOARCH)
	s.lock = flock.New(s.stem + lockSuffix)
	if _, err := s.lock.TryLock(); err != nil {
		s.log.Warn("edits cannot be recovered after a crash", "error", err)
	}
	return s
}

func (s *session) logPath() string { return filepath.Join(s.dir, "braid.log") }

// catchCrashes has the runtime leave its last words for the next session's log.
func (s *session) catchCrashes() {
	if file, err := os.Create(s.stem + crashSuffix); err == nil {
		_ = debug.SetCrashOutput(file, debug.CrashOptions{})
		file.Close()
	}
}

// keep stores a snapshot of unsaved edits; nil says that there are none.
func (s *session) keep(snapshot []byte) {
	if snapshot == nil {
		_ = os.Remove(s.stem + editsSuffix)
	} else if err := atomicfile.WriteBytes(s.stem+editsSuffix, snapshot); err != nil {
		s.log.Warn("unsaved edits could not be kept", "error", err)
	}
}

// end closes the session. Unless the user was asked about them, as they are not
// when the system shuts down, unsaved edits stay for the next one.
func (s *session) end(asked bool) {
	s.log.Info("closed")
	_ = debug.SetCrashOutput(nil, debug.CrashOptions{})
	_ = s.lock.Unlock()
	if asked || !exists(s.stem+editsSuffix) {
		forget(s.stem)
	}
	if s.logFile != nil {
		s.logFile.Close()
	}
}

func forget(stem string) {
	for _, suffix := range []string{editsSuffix, crashSuffix, lockSuffix} {
		_ = os.Remove(stem + suffix)
	}
}

// wreck is what a session that never closed has left.
type wreck struct {
	stem  string
	edits []byte // nil if all was saved
}

// wrecks finds the sessions that ended without closing, oldest first, and
// copies their last words to the log. One whose lock is held is still open.
func (s *session) wrecks() []wreck {
	var found []wreck
	entries, _ := os.ReadDir(s.dir)
	for _, entry := range entries {
		stem, isLock := strings.CutSuffix(filepath.Join(s.dir, entry.Name()), lockSuffix)
		if !isLock || stem == s.stem {
			continue
		}
		lock := flock.New(stem + lockSuffix)
		if free, _ := lock.TryLock(); !free {
			continue
		}
		_ = lock.Unlock()
		edits, _ := os.ReadFile(stem + editsSuffix)
		lastWords, _ := os.ReadFile(stem + crashSuffix)
		if len(lastWords) == 0 {
			s.log.Error("an earlier session was stopped from outside, as by a kill, a shutdown or a lack of memory", "session", filepath.Base(stem))
		} else if s.log.Error("an earlier session crashed", "session", filepath.Base(stem)); s.logFile != nil {
			_, _ = s.logFile.Write(lastWords)
		}
		if _ = os.Remove(stem + crashSuffix); edits == nil {
			forget(stem)
		}
		found = append(found, wreck{stem, edits})
	}
	return found
}
