// Package filehash digests inputs, to notice that one has changed. It uses
// XXH3 because SHA-256 would take longer than some of the analyses.
package filehash

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/zeebo/xxh3"
)

const block = 1 << 18

// Bytes returns the digest of content.
func Bytes(content []byte) string { return spell(xxh3.Hash128(content)) }

// File returns the digest and size of a file of any length.
func File(ctx context.Context, path string) (hash string, size int64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return "", 0, err
	}
	defer file.Close()
	digest, buffer := xxh3.New(), make([]byte, block)
	for ctx.Err() == nil {
		n, err := file.Read(buffer)
		_, _ = digest.Write(buffer[:n]) // a hash never fails
		size += int64(n)
		if errors.Is(err, io.EOF) {
			return spell(digest.Sum128()), size, nil
		}
		if err != nil {
			return "", 0, err
		}
	}
	return "", 0, ctx.Err()
}

// Sample digests only a file's size, start, middle and end. It lets each of a
// hundred shards recognise a biobank's images without reading them all.
func Sample(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", err
	}
	sampled := fmt.Append(nil, info.Size())
	buffer := make([]byte, block)
	for _, offset := range []int64{0, info.Size() / 2, max(0, info.Size()-block)} {
		n, err := file.ReadAt(buffer, offset)
		if err != nil && !errors.Is(err, io.EOF) {
			return "", err
		}
		sampled = append(sampled, buffer[:n]...)
	}
	return Bytes(sampled), nil
}

func spell(sum xxh3.Uint128) string { return fmt.Sprintf("xxh3-128:%016x%016x", sum.Hi, sum.Lo) }
