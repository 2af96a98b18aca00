// Package atomicfile writes files so that a kill or a full disk leaves either
// the old content or the new, never a part.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

const scratchPrefix = ".braid-writing-"

// ErrDisk marks a full or read-only disk, on which further writes would fail too.
var ErrDisk = errors.New("cannot write")

// Write replaces path with what fill writes, making its folder if need be.
func Write(path string, fill func(io.Writer) error) error {
	if err := write(path, fill); err != nil {
		return Explain(path, err)
	}
	return nil
}

// WriteBytes replaces path with content.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// IsScratch reports whether a file's name marks what a killed Write left.
func IsScratch(name string) bool { return strings.HasPrefix(name, scratchPrefix) }

func write(path string, fill func(io.Writer) error) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return errors.New("it is a folder or a device; give a file's name")
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	scratch := filepath.Join(filepath.Dir(path), scratchPrefix+rand.Text()[:10])
	file, err := os.OpenFile(scratch, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(scratch)
	defer file.Close()
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some network drives have no modes
	}
	buffered := bufio.NewWriterSize(file, 1<<18)
	if err := fill(buffered); err != nil {
		return err
	}
	for _, finish := range []func() error{buffered.Flush, file.Sync, file.Close} {
		if err := finish(); err != nil {
			return err
		}
	}
	return os.Rename(scratch, path)
}

// Explain words a failure to write path, with the remedy where there is one.
func Explain(path string, err error) error {
	var onPath *fs.PathError
	if errors.As(err, &onPath) && IsScratch(filepath.Base(onPath.Path)) {
		err = onPath.Err
	}
	switch {
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT), errors.Is(err, syscall.EFBIG):
		return fmt.Errorf("%w %s: the disk is full (%w). Earlier work is whole; free some space and try again", ErrDisk, path, err)
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		return fmt.Errorf("%w %s: the folder is read-only (%w). Choose a folder that you may write to", ErrDisk, path, err)
	default:
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
}
