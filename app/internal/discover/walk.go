package discover

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/workers"
)

// Far above a biobank's, and far below a whole disk's.
const mostFiles = 1_000_000

// file is a file, or a folder that was not entered.
type file struct {
	path     string // absolute
	name     string // from the root, with forward slashes
	size     int64
	personal bool // its path names a subject outright
	content
}

// Look lists the files under some paths, and finds what they hold.
func Look(ctx context.Context, paths []string, progress func(done, total int)) (*Survey, error) {
	if len(paths) == 0 {
		return nil, errors.New("expected files or folders to import, found none")
	}
	w := &walker{seen: map[string]bool{}}
	var folders []string
	for _, given := range paths {
		absolute, err := filepath.Abs(given)
		if err != nil {
			return nil, err
		}
		info, err := os.Stat(absolute)
		if errors.Is(err, fs.ErrNotExist) {
			return nil, fmt.Errorf("%s: there is no such file or folder (%w)", given, fs.ErrNotExist)
		} else if err != nil {
			return nil, err
		}
		if folders = append(folders, absolute); !info.IsDir() {
			folders[len(folders)-1] = filepath.Dir(absolute)
		}
		if err := w.visit(ctx, absolute, true); err != nil {
			return nil, err
		}
	}
	s := &Survey{Root: commonFolder(folders), files: w.files}
	for _, f := range s.files {
		f.name = strings.TrimPrefix(filepath.ToSlash(strings.TrimPrefix(f.path, s.Root)), "/")
		f.personal = namesSubject.MatchString(f.name)
	}
	slices.SortFunc(s.files, func(a, b *file) int { return naturally(a.name, b.name) })
	if err := s.inspectAll(ctx, progress); err != nil {
		return nil, err
	}
	return s, nil
}

type walker struct {
	files []*file
	seen  map[string]bool
}

func (w *walker) visit(ctx context.Context, path string, given bool) error {
	if w.seen[path] {
		return nil
	}
	w.seen[path] = true
	if len(w.files) >= mostFiles {
		return fmt.Errorf("there are more than %d files under the folder; choose one nearer to the data", mostFiles)
	}
	f := &file{path: path}
	base := filepath.Base(path)
	info, err := os.Stat(path)
	switch {
	case !given && isLitter(base):
		f.reason = "a hidden or system file"
	case err != nil:
		f.reason = "it cannot be opened; if it is a link, fetch the file that it stands for"
	case info.IsDir() && !given && isResults(path):
		f.reason = "a folder of Braid's results"
	case info.IsDir():
		if entered, err := w.enter(ctx, path); entered || err != nil {
			return err
		}
		f.reason = "a folder that cannot be opened, or a link to one that was searched already"
	case !info.Mode().IsRegular():
		f.reason = "not an ordinary file"
	default:
		f.size = info.Size()
	}
	w.files = append(w.files, f)
	return ctx.Err()
}

func (w *walker) enter(ctx context.Context, folder string) (bool, error) {
	target, err := filepath.EvalSymlinks(folder)
	entries, unlisted := os.ReadDir(folder)
	if errors.Join(err, unlisted) != nil || w.seen["folder "+target] {
		return false, ctx.Err()
	}
	w.seen["folder "+target] = true
	for _, entry := range entries {
		if err := w.visit(ctx, filepath.Join(folder, entry.Name()), false); err != nil {
			return true, err
		}
	}
	return true, nil
}

func isLitter(base string) bool {
	return strings.HasPrefix(base, ".") || strings.HasPrefix(base, "~$") || strings.HasSuffix(base, "~") ||
		slices.Contains([]string{"__macosx", "thumbs.db", "desktop.ini", "__pycache__", "$recycle.bin"}, strings.ToLower(base))
}

func isResults(folder string) bool {
	return exists(filepath.Join(folder, "run.json")) && exists(filepath.Join(folder, "scans.tsv"))
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func commonFolder(folders []string) string {
	common := folders[0]
	for _, folder := range folders {
		for {
			if relative, err := filepath.Rel(common, folder); err == nil && filepath.IsLocal(relative) {
				break
			}
			if filepath.Dir(common) == common {
				return ""
			}
			common = filepath.Dir(common)
		}
	}
	return common
}

var (
	digits       = regexp.MustCompile(`[0-9]+`)
	namesSubject = regexp.MustCompile(`(?i)(^|\PL)(sub-[\pL0-9]|(sub|subj|subject|participant)[-_ .]?\pL{0,6}[0-9]|` + consortiumID.String() + `)`)
)

// Pattern returns a path with # for each number.
func Pattern(name string) string { return digits.ReplaceAllString(name, "#") }

// naturally orders names so that 2 comes before 10.
func naturally(a, b string) int {
	x, y := a, b
	for x != "" && y != "" {
		restX, restY := strings.TrimLeft(x, "0123456789"), strings.TrimLeft(y, "0123456789")
		if restX == x || restY == y {
			if x[0] != y[0] {
				return cmp.Compare(x[0], y[0])
			}
			x, y = x[1:], y[1:]
			continue
		}
		m, n := strings.TrimLeft(x[:len(x)-len(restX)], "0"), strings.TrimLeft(y[:len(y)-len(restY)], "0")
		if order := cmp.Or(cmp.Compare(len(m), len(n)), cmp.Compare(m, n)); order != 0 {
			return order
		}
		x, y = restX, restY
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), cmp.Compare(a, b))
}

// inspectAll reads a few of each set of files that are alike in name and size,
// and the rest only if those few disagree.
func (s *Survey) inspectAll(ctx context.Context, progress func(done, total int)) error {
	const sampled, cheap = 5, 4 << 20
	unknown := lists.Filter(s.files, func(f *file) bool { return f.reason == "" })
	var done atomic.Int64
	advance := func(count int) {
		if progress != nil && ctx.Err() == nil {
			progress(int(done.Add(int64(count))), len(unknown))
		}
	}
	inspectEach := func(files []*file) error {
		return workers.Each(ctx, len(files), runtime.GOMAXPROCS(0), func(i int) {
			files[i].inspect()
			advance(1)
		})
	}
	sets := lists.GroupBy(unknown, func(f *file) string { return fmt.Sprint(Pattern(f.name), int(2*math.Log2(float64(f.size+1)))) })
	var first, second []*file
	for i, set := range sets {
		if len(set) <= sampled || set[0].size*int64(len(set)) < cheap {
			first, sets[i] = append(first, set...), nil
			continue
		}
		set[3], set[len(set)/2] = set[len(set)/2], set[3]
		set[4], set[len(set)-1] = set[len(set)-1], set[4]
		first = append(first, set[:sampled]...)
	}
	if err := inspectEach(first); err != nil {
		return err
	}
	for _, set := range lists.Filter(sets, func(set []*file) bool { return set != nil }) {
		if set[0].damaged || len(lists.GroupBy(set[:sampled], (*file).likeness)) > 1 {
			second = append(second, set[sampled:]...)
			continue
		}
		for _, f := range set[sampled:] {
			f.content = set[0].withoutValues()
		}
		advance(len(set) - sampled)
	}
	if err := inspectEach(second); err != nil {
		return err
	}
	s.followNamesakes()
	return nil
}

// followNamesakes makes a damaged or doubtful file what the others of its
// pattern are, so that the check names it and no subject is lost unseen.
func (s *Survey) followNamesakes() {
	for _, set := range lists.GroupBy(s.files, func(f *file) string { return Pattern(f.name) }) {
		scans := lists.Filter(set, func(f *file) bool { return len(f.arrays) > 0 })
		if 2*len(scans) < len(set) || isLitter(path.Base(set[0].name)) {
			continue
		}
		usual := lists.Commonest(scans, (*file).roles)
		if 2*len(lists.Filter(scans, func(f *file) bool { return f.roles() == usual.roles() })) <= len(scans) {
			continue
		}
		for _, f := range set {
			if f.roles() != usual.roles() && (len(f.arrays) == 0 || f.arrays[0].doubtful) {
				f.content = usual.withoutValues()
			}
		}
	}
}
