package study

import (
	"context"
	"fmt"
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"
)

func relinkFix() Fix {
	return Fix{Label: "Find in a folder…", Pick: PickFolder, apply: func(s *Study, folder string) error {
		found, missing, err := s.Relink(context.Background(), folder)
		if err == nil && found == 0 && missing > 0 {
			return fmt.Errorf("%s holds none of the missing files, or several of each name; choose the folder that the data were moved to", folder)
		}
		return err
	}}
}

// Relink looks under a folder for every file that the study names and that is
// missing. A file is taken when its name, with as many of its folders as are
// needed, tells it from every other, both on the disk and in the study.
func (s *Study) Relink(ctx context.Context, folder string) (found, stillMissing int, err error) {
	named, lost := map[string]bool{}, map[string]bool{}
	s.mapPaths(func(path string) string {
		named[s.Resolve(path)] = true
		return path
	})
	tailsNamed := map[string]int{}
	for path := range named {
		if !exists(path) {
			lost[path] = true
		}
		for _, tail := range tails(path) {
			tailsNamed[tail]++
		}
	}
	onDisk, err := indexTails(ctx, resolve("", folder), tailsNamed)
	if err != nil {
		return 0, len(lost), err
	}
	moved := map[string]string{}
	for path := range lost {
		for _, tail := range tails(path) {
			if len(onDisk[tail]) == 1 && tailsNamed[tail] == 1 && !named[onDisk[tail][0]] {
				moved[path] = onDisk[tail][0]
				break
			}
		}
	}
	s.mapPaths(func(path string) string {
		if now, ok := moved[s.Resolve(path)]; ok {
			return now
		}
		return path
	})
	return len(moved), len(lost) - len(moved), nil
}

// tails returns the ends of a path, from its base name to the whole, in a
// spelling that survives a move between systems.
func tails(path string) []string {
	parts := strings.Split(strings.ToLower(norm.NFC.String(filepath.ToSlash(path))), "/")
	ends := make([]string, len(parts))
	for i := range parts {
		ends[i] = strings.Join(parts[i:], "/")
	}
	slices.Reverse(ends)
	return ends
}

func indexTails(ctx context.Context, folder string, wanted map[string]int) (map[string][]string, error) {
	index := map[string][]string{}
	// The final separator makes the walk enter a folder that is a link.
	err := filepath.WalkDir(folder+string(filepath.Separator), func(path string, entry fs.DirEntry, err error) error {
		if entry == nil {
			return err
		}
		for _, tail := range tails(path) {
			if wanted[tail] == 0 {
				break
			}
			index[tail] = append(index[tail], path)
		}
		return ctx.Err()
	})
	return index, err
}
