package cli

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/braid/braid/resources/testdata/outside"
)

// emptyLibrary points the library at a loopback server that has nothing.
func emptyLibrary(t *testing.T) (requests *atomic.Int32) {
	requests = new(atomic.Int32)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		requests.Add(1)
		http.NotFound(w, r)
	}))
	t.Cleanup(server.Close)
	t.Setenv("BRAID_LIBRARY_SERVER", server.URL)
	t.Setenv("BRAID_LIBRARY_DIR", t.TempDir())
	return requests
}

func TestLibraryShowsTheLicenceBeforeItFetches(t *testing.T) {
	requests := emptyLibrary(t)
	list, _ := succeed(t, "library")
	_, terms := succeed(t, "library", "glasser")
	wantAll(t, list+terms, "desikan-killiany", "neuromark", "Licence:", "Glasser et al. 2016", "--accept")
	if requests.Load() > 0 {
		t.Error("the server was asked before the licence was accepted")
	}
	code, _, complaint := call(t, "library", "glasser", "--accept")
	if wantAll(t, complaint, "404", "--from DIR"); code != 1 {
		t.Errorf("a failed download exited with %d", code)
	}
	if code, _, _ := call(t, "library", "glaser"); code != 2 {
		t.Errorf("an unknown name exited with %d", code)
	}
}

func TestALocalCopyGivesAStudyItsAtlas(t *testing.T) {
	requests, data, dir := emptyLibrary(t), outside.Shared(t, "data"), t.TempDir()
	enigma := filepath.ToSlash(filepath.Join(data, "hcp-group-enigma"))
	write(t, filepath.Join(dir, "scans.csv"), "subject,fc\ngroup,"+enigma+"/funcMatrix_ctx.csv\n")
	path := write(t, filepath.Join(dir, "study.toml"), fmt.Sprintf("format = 1\nscans = \"scans.csv\"\nregions = %q\n", enigma+"/funcLabels_ctx.csv"))
	succeed(t, "library", "desikan-killiany", "--from", data, "--study", path)
	wantAll(t, read(t, path), "[brain]", "fsa5_lh_aparc.annot", "fsa5_lh.surf.gii")
	if requests.Load() > 0 {
		t.Error("a local copy used the network")
	}
}
