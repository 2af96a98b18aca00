package plaintext

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestFormulasAreDefusedAndNumbersAreNot(t *testing.T) {
	for text, want := range map[string]string{"=1+1": "'=1+1", "@SUM(A1)": "'@SUM(A1)", "-2+3": "'-2+3", "-0.5": "-0.5", "-1e-9": "-1e-9", "it's": "it's"} {
		if got := Cell(text); got != want {
			t.Errorf("Cell(%q) = %q, want %q", text, got, want)
		}
	}
}

func TestAnyTextSurvivesACellAndStaysOneFileName(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringMatching(`['=+\-./\\:a1é ]{0,8}`).Draw(t, "text")
		if got := FromCell(Cell(text)); got != text {
			t.Fatalf("came back as %q", got)
		}
		if name := FileName(text); !filepath.IsLocal(name) || strings.ContainsAny(name, `/\:`) || name[0] == '.' {
			t.Fatalf("file name %q", name)
		}
	})
}

func TestFileNamesNeverCollide(t *testing.T) {
	got := FileNames([]string{"sub-01_rest", "a/b", "a:b", "A_B", "NUL", "../x"})
	if want := []string{"sub-01_rest", "a_b", "a_b-2", "A_B-3", "_NUL", "_._x"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}
