package cache

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestTheLeastRecentlyUsedEntriesGo(t *testing.T) {
	t.Setenv(Variable, t.TempDir())
	content := bytes.Repeat([]byte("x"), 92)
	for age, key := range []string{"newer", "old", "oldest but used"} {
		s := Open()
		s.Put(key, bytes.Clone(content))
		then := time.Now().Add(-time.Duration(age+1) * time.Hour)
		if err := os.Chtimes(s.path(key), then, then); err != nil {
			t.Fatal(err)
		}
	}
	s := Open()
	s.capacity = 300
	foreign := filepath.Join(s.dir, "thesis.docx")
	if err := os.WriteFile(foreign, make([]byte, 999), 0o666); err != nil {
		t.Fatal(err)
	}
	s.Get("oldest but used")
	s.Put("latest", bytes.Clone(content))
	s.Put("too large", make([]byte, 300))
	s.Close()
	for key, want := range map[string]bool{"newer": true, "old": false, "oldest but used": true, "latest": true, "too large": false} {
		if got, ok := s.Get(key); ok != want || ok && !bytes.Equal(got, content) {
			t.Errorf("%s: kept is %v", key, ok)
		}
	}
	if _, err := os.Stat(foreign); err != nil {
		t.Error("a file that is no entry was removed")
	}
}
