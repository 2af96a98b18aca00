package library

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/setting"
	"github.com/braid/braid/resources/testdata/outside"
)

const content = "hello\n"

// The second digest is what git hash-object gives for the content.
var small = Entry{files: []file{
	{"set/a.txt", int64(len(content)), fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(content))), "owner/repository/commit/a.txt"},
	{"set/b.txt", 0, "git:ce013625030ba8dba906f756967f9e9ca394464a", "owner/repository/commit/b.txt"},
}}

// served returns an empty library whose server is on the loopback interface.
func served(t *testing.T, reply http.HandlerFunc) Library {
	server := httptest.NewServer(reply)
	t.Cleanup(server.Close)
	return Library{Dir: t.TempDir(), Server: server.URL}
}

func TestFetchKeepsFilesAndMendsDamagedOnes(t *testing.T) {
	var requests atomic.Int32
	l := served(t, func(w http.ResponseWriter, _ *http.Request) {
		requests.Add(1)
		fmt.Fprint(w, content)
	})
	var done, total int
	if err := l.Fetch(t.Context(), small, func(d, of int) { done, total = d, of }); err != nil || !l.Has(small) || done != total || done == 0 {
		t.Fatal(err, done, total)
	}
	if err := errors.Join(os.WriteFile(l.path(small.files[0]), []byte("jello\n"), 0o666), l.Fetch(t.Context(), small, nil)); err != nil {
		t.Fatal(err)
	}
	if kept, _ := os.ReadFile(filepath.Join(l.Folder(small), "a.txt")); string(kept) != content || requests.Load() != 3 {
		t.Errorf("%q after %d requests", kept, requests.Load())
	}
}

func TestBadRepliesLeaveNothingAndOfferALocalCopy(t *testing.T) {
	for want, reply := range map[string]http.HandlerFunc{
		"404":          http.NotFound,
		"hash differs": func(w http.ResponseWriter, _ *http.Request) { fmt.Fprint(w, "jello\n") },
		"thrown away": func(w http.ResponseWriter, r *http.Request) {
			for r.Context().Err() == nil {
				fmt.Fprint(w, content)
			}
		},
		"broke after 3": func(w http.ResponseWriter, _ *http.Request) {
			w.Header().Set("Content-Length", "6")
			fmt.Fprint(w, "hel")
		},
		"offline": func(_ http.ResponseWriter, r *http.Request) { <-r.Context().Done() },
	} {
		l := served(t, reply)
		if want == "offline" {
			l.patience = 50 * time.Millisecond
		}
		err := l.Fetch(t.Context(), small, nil)
		if left, _ := os.ReadDir(l.Dir); !errors.Is(err, ErrUnreachable) || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "local copy") || len(left) > 0 {
			t.Errorf("%s: got %v, and %d files", want, err, len(left))
		}
	}
}

func TestCancelIsNotAFailureOfTheNetwork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	l := served(t, func(_ http.ResponseWriter, r *http.Request) {
		cancel()
		<-r.Context().Done()
	})
	if err := l.Fetch(ctx, small, nil); !errors.Is(err, context.Canceled) || errors.Is(err, ErrUnreachable) {
		t.Error(err)
	}
}

func TestCopyRefusesAChangedFile(t *testing.T) {
	folder, l := t.TempDir(), Library{Dir: t.TempDir()}
	if err := errors.Join(os.WriteFile(filepath.Join(folder, "renamed"), []byte(content), 0o666), os.WriteFile(filepath.Join(folder, "b.txt"), []byte("jello\n"), 0o666)); err != nil {
		t.Fatal(err)
	}
	if err := l.Copy(t.Context(), small, folder, nil); err == nil || !strings.Contains(err.Error(), "b.txt") || l.Has(small) {
		t.Error(err)
	}
}

// The mock answers only at the addresses of the public data's manifest.
func TestEveryEntryFetchesFromItsPinnedAddressAndPlacesItsRegions(t *testing.T) {
	data := outside.Shared(t, "data")
	manifest, err := os.ReadFile(filepath.Join(data, "MANIFEST.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	published := map[string]string{}
	for line := range strings.Lines(string(manifest)) {
		cells := strings.Split(strings.TrimSpace(line), "\t")
		published["/"+strings.Join(cells[3:], "/")] = filepath.Join(data, cells[0])
	}
	l := served(t, func(w http.ResponseWriter, r *http.Request) {
		if path, ok := published[r.URL.Path]; ok {
			http.ServeFile(w, r, path)
		} else {
			http.NotFound(w, r)
		}
	})
	sizes := map[string]int{"glasser": 360, "schaefer100-7": 100, "schaefer200-7": 200, "schaefer100-17": 100, "desikan-killiany": 68}
	for _, e := range Entries() {
		if e.Kind == Template {
			continue // its maps are not among the public data
		}
		if err := l.Fetch(t.Context(), e, nil); err != nil || e.Licence == "" || e.Credit == "" || e.Size() == 0 {
			t.Fatalf("%s: %v", e.Name, err)
		}
		values := setting.NewValues(atlas.Settings)
		for i, s := range l.Settings(e) {
			if err := values.Set(s.Key, s.Value); err != nil || (s.Value == "") != (e.settings[i].Value == "") {
				t.Fatalf("%s: %+v: %v", e.Name, s, err)
			}
		}
		if sizes[e.Name] == 0 {
			continue
		}
		a := atlas.Load(values, "", "", make([]atlas.Region, sizes[e.Name]))
		asked := a.Remarks[len(a.Remarks)-1]
		if err := values.Set(asked.Key, "left_first"); err != nil {
			t.Fatalf("%s: %+v", e.Name, a.Remarks)
		}
		regions := atlas.Load(values, "", "", make([]atlas.Region, sizes[e.Name])).Regions
		if first, last := regions[0], regions[len(regions)-1]; first.Centre[0] > -2 || last.Centre[0] < 2 || !strings.Contains(first.Name, "L") {
			t.Errorf("%s runs from %+v to %+v", e.Name, first, last)
		}
	}
	cohort, _ := Find("ebrains-hcp")
	local := Library{Dir: t.TempDir()}
	if err := local.Copy(t.Context(), cohort, data, nil); err != nil {
		t.Fatal(err)
	}
	if subjects, _ := os.ReadDir(local.Folder(cohort)); len(subjects) != 21 {
		t.Errorf("%d subjects were copied", len(subjects))
	}
}
