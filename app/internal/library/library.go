// Package library fetches public atlases, templates and example data from
// pinned commits, checks them against known hashes, and keeps them. Nothing else
// in Braid uses the network.
package library

import (
	"cmp"
	"context"
	"crypto/sha1"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"strings"
	"time"

	"github.com/braid/braid/app/internal/atomicfile"
)

// ErrUnreachable marks a download that failed, for which a local copy would do.
var ErrUnreachable = errors.New("the download failed")

// Library is a folder of fetched files, and the server that they come from.
type Library struct {
	Dir string
	// Server answers at /owner/repository/commit/path.
	Server string

	patience time.Duration // for a silent server; 0 is the usual
}

const (
	publicServer  = "https://raw.githubusercontent.com"
	usualPatience = 30 * time.Second
	// largest bounds a file whose size is not pinned.
	largest = 512 << 20
)

// Default returns the library in the user's cache folder. BRAID_LIBRARY_DIR and
// BRAID_LIBRARY_SERVER choose another folder, and a mirror.
func Default() (Library, error) {
	l := Library{Dir: os.Getenv("BRAID_LIBRARY_DIR"), Server: cmp.Or(os.Getenv("BRAID_LIBRARY_SERVER"), publicServer)}
	if l.Dir == "" {
		cache, err := os.UserCacheDir()
		if err != nil {
			return l, fmt.Errorf("there is no folder for the atlas library (%w); name one in BRAID_LIBRARY_DIR", err)
		}
		l.Dir = filepath.Join(cache, "braid", "library")
	}
	var err error
	l.Dir, err = filepath.Abs(l.Dir)
	return l, err
}

func (l Library) path(f file) string { return filepath.Join(l.Dir, filepath.FromSlash(f.name)) }

// Folder returns where an entry's own files are kept.
func (l Library) Folder(e Entry) string {
	folder, _, _ := strings.Cut(e.files[0].name, "/")
	return filepath.Join(l.Dir, folder)
}

// Settings returns what makes a study use an entry.
func (l Library) Settings(e Entry) []Assignment {
	settings := make([]Assignment, len(e.settings))
	for i, s := range e.settings {
		settings[i] = Assignment{s.Section, s.Key, ""}
		for _, f := range e.files {
			if fits(s.Value, f.name) {
				settings[i].Value = l.path(f)
			}
		}
	}
	return settings
}

// Has reports whether all of an entry's files are there. It looks only at sizes.
func (l Library) Has(e Entry) bool {
	for _, f := range e.files {
		if info, err := os.Stat(l.path(f)); err != nil || !f.couldBe(info) {
			return false
		}
	}
	return true
}

func (f file) couldBe(info fs.FileInfo) bool {
	return info.Mode().IsRegular() && (info.Size() == f.size || f.size == 0 && info.Size() <= largest)
}

func (f file) is(content []byte) bool {
	if strings.HasPrefix(f.digest, "git:") {
		sum := sha1.New() // the only digest that is published for the file
		fmt.Fprintf(sum, "blob %d\x00", len(content))
		sum.Write(content)
		return f.digest == fmt.Sprintf("git:%x", sum.Sum(nil))
	}
	return f.digest == fmt.Sprintf("sha256:%x", sha256.Sum256(content))
}

// at returns the file's content if path has it.
func (f file) at(path string) ([]byte, bool) {
	if info, err := os.Stat(path); err != nil || !f.couldBe(info) {
		return nil, false
	}
	content, err := os.ReadFile(path)
	return content, err == nil && f.is(content)
}

// fill gets each file that is missing or damaged. Progress counts thousandths of files.
func (l Library) fill(ctx context.Context, e Entry, progress func(done, total int), get func(f file, advance func(share float64)) ([]byte, error)) error {
	const steps = 1000
	for i, f := range e.files {
		advance := func(share float64) {
			if progress != nil {
				progress(i*steps+int(min(share, 1)*steps), len(e.files)*steps)
			}
		}
		if _, kept := f.at(l.path(f)); !kept {
			content, err := get(f, advance)
			if err == nil {
				err = atomicfile.WriteBytes(l.path(f), content)
			}
			if err != nil {
				return cmp.Or(ctx.Err(), err)
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		advance(1)
	}
	return nil
}

// Fetch downloads the files of an entry that the library lacks. A file is kept
// only if it is whole and right, so a second try goes on from the first.
func (l Library) Fetch(ctx context.Context, e Entry, progress func(done, total int)) error {
	return l.fill(ctx, e, progress, func(f file, advance func(float64)) ([]byte, error) {
		address := strings.TrimSuffix(l.Server, "/") + "/" + f.source
		content, err := l.download(ctx, address, f, advance)
		if err != nil {
			return nil, fmt.Errorf("%w: %w. Try again later, or download %s on another computer and use that local copy", ErrUnreachable, err, address)
		}
		return content, nil
	})
}

func (l Library) download(ctx context.Context, address string, f file, advance func(float64)) ([]byte, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	patience := cmp.Or(l.patience, usualPatience)
	silence := time.AfterFunc(patience, cancel)
	defer silence.Stop()
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address, nil)
	if err != nil {
		return nil, err
	}
	reply, err := http.DefaultClient.Do(request)
	if err != nil {
		return nil, errors.New("the server cannot be reached, so this computer may be offline or behind a proxy")
	}
	defer reply.Body.Close()
	if reply.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the server does not give %s (%s)", path.Base(f.name), reply.Status)
	}
	var content []byte
	for piece, most := make([]byte, 1<<16), cmp.Or(f.size, largest); err == nil && int64(len(content)) <= most; {
		var n int
		n, err = reply.Body.Read(piece)
		content = append(content, piece[:n]...)
		silence.Reset(patience)
		advance(float64(len(content)) / float64(cmp.Or(f.size, max(reply.ContentLength, 0), largest)))
	}
	switch {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, fmt.Errorf("the connection broke after %d bytes of %s", len(content), path.Base(f.name))
	case !f.is(content):
		return nil, fmt.Errorf("what arrived is not the published %s (its hash differs), and was thrown away", path.Base(f.name))
	}
	return content, nil
}

// Copy fills an entry from a folder on this computer, finding its files by their
// hashes at any depth. One whose size is not pinned must also have its name.
func (l Library) Copy(ctx context.Context, e Entry, folder string, progress func(done, total int)) error {
	folder, err := filepath.EvalSymlinks(folder)
	if err != nil {
		return err
	}
	candidates := map[string][]string{}
	if err := filepath.WalkDir(folder, func(found string, entry fs.DirEntry, _ error) error {
		info, err := os.Stat(found)
		for _, f := range e.files {
			if err == nil && f.couldBe(info) && (f.size > 0 || entry.Name() == path.Base(f.name)) {
				candidates[f.name] = append(candidates[f.name], found)
			}
		}
		return ctx.Err()
	}); err != nil {
		return err
	}
	return l.fill(ctx, e, progress, func(f file, _ func(float64)) ([]byte, error) {
		for _, found := range candidates[f.name] {
			if content, ok := f.at(found); ok {
				return content, nil
			}
		}
		return nil, fmt.Errorf("%s has no unchanged copy of %s; it is published at %s/%s", folder, path.Base(f.name), publicServer, f.source)
	})
}
