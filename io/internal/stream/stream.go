// Package stream reads files that are too large to hold whole, gzipped or not.
package stream

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/braid/braid/io/internal/limit"
)

// File is the content of a file, unpacked as it is read.
type File struct {
	Name   string
	Size   int64 // bytes as stored
	At     int64 // bytes of content read so far
	Packed bool

	file    io.Closer
	content io.Reader
}

// Open starts reading the file at path. Its errors name the path.
func Open(path string) (*File, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w; check its name and folder", path, fs.ErrNotExist)
	}
	if err != nil {
		return nil, err
	}
	if !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: expected a file, found a folder or device", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	return start(path, file, info.Size())
}

// FromBytes is Open for a file that is already in memory.
func FromBytes(name string, data []byte) (*File, error) {
	return start(name, io.NopCloser(bytes.NewReader(data)), int64(len(data)))
}

func start(name string, file io.ReadCloser, size int64) (*File, error) {
	buffered := bufio.NewReaderSize(file, 1<<15)
	f := &File{Name: name, Size: size, file: file, content: buffered}
	// An .img starts with voxels, which can look like gzip's signature.
	plain := strings.EqualFold(filepath.Ext(name), ".img")
	if magic, _ := buffered.Peek(3); !plain && bytes.Equal(magic, []byte{0x1f, 0x8b, 8}) {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			file.Close()
			return nil, fmt.Errorf("%s: %w", name, Damaged("the header", err))
		}
		f.content, f.Packed = unpacked, true
	}
	return f, nil
}

// Read implements io.Reader.
func (f *File) Read(p []byte) (int, error) {
	n, err := f.content.Read(p)
	f.At += int64(n)
	return n, err
}

// Close releases the file.
func (f *File) Close() error { return f.file.Close() }

// Most returns an upper bound on the length of the content.
func (f *File) Most() int64 {
	if f.Packed {
		return f.Size * limit.DeflateRatio
	}
	return f.Size
}

// Verify tests gzip's checksum once all that was wanted has been read. Without
// it, flipped bits would pass for data.
func (f *File) Verify() error {
	if !f.Packed {
		return nil
	}
	if _, err := io.CopyN(io.Discard, f, 1<<20); errors.Is(err, gzip.ErrChecksum) {
		return Damaged("its compressed data", err)
	}
	return nil
}

// Damaged explains an error met while reading the named part of a file.
func Damaged(place string, err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the file is cut short in %s; copy or download it again", place)
	}
	return fmt.Errorf("the file is damaged in %s (%w); copy or download it again", place, err)
}
