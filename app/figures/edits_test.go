package figures

import (
	"os"
	"testing"

	"github.com/braid/braid/app/results"
)

func TestASavedNameCannotLeadAnExportAstray(t *testing.T) {
	for name, kept := range map[string]bool{"composed_12": true, "../outside": false, "": false} {
		s := &Set{Folder: &results.Folder{Dir: t.TempDir()}}
		if err := os.WriteFile(s.Folder.Path(editsFile), []byte(`{"compositions": [{"name": "`+name+`"}]}`), 0o666); err != nil {
			t.Fatal(err)
		}
		if err := s.readEdits(); (err == nil) != kept || (len(s.Compositions()) == 1) != kept {
			t.Errorf("%q gives %v and %v", name, s.Compositions(), err)
		}
	}
}
