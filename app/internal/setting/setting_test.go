package setting

import (
	"slices"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
	"pgregory.net/rapid"
)

var sample = Section{Name: "m", Settings: []Setting{
	{Key: "components", Kind: Whole, Default: "10", Min: 1, Max: 50},
	{Key: "variance", Kind: Number, Default: "0.9", Min: 0.1, Max: 1},
	{Key: "clean", Kind: Flag, Default: "true"},
	{Key: "shape", Kind: Choice, Default: "cube", Choices: []string{"cube", "tanh"}},
	{Key: "baseline", Kind: Level},
	{Key: "covariates", Kind: Columns},
}}

func TestBadValuesAreExplainedAndChangeNothing(t *testing.T) {
	for _, c := range []struct{ key, text, want string }{
		{"componnets", "3", `did you mean "components"`},
		{"components", "2.5", "a whole number from 1 to 50"},
		{"components", "51", `found "51"`},
		{"variance", "NaN", "a number from 0.1 to 1"},
		{"variance", "0,9", `found "0,9"`},
		{"clean", "maybe", "true or false"},
		{"shape", "Cube", "one of cube, tanh"},
		{"covariates", "[age", "a list of columns"},
	} {
		v := NewValues(sample)
		if err := v.Set(c.key, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s=%s: got %v, want %q", c.key, c.text, err, c.want)
		}
		if v.TOML() != "" {
			t.Errorf("%s=%s was kept", c.key, c.text)
		}
	}
}

func TestListsAreReadAsShellsPassThem(t *testing.T) {
	for _, text := range []string{"age,sex", "age, sex", `["age","sex"]`, "[age,sex]", "['age', 'sex']"} {
		v := NewValues(sample)
		if err := v.Set("covariates", text); err != nil || !slices.Equal(v.List("covariates"), []string{"age", "sex"}) {
			t.Errorf("%s: got %q, %v", text, v.List("covariates"), err)
		}
	}
}

func TestValuesSurviveTheStudyFile(t *testing.T) {
	name := rapid.StringMatching(`[a-zé=<\[",'\\][a-z ,"\\\x7f]{0,6}[a-z\]]`)
	rapid.Check(t, func(t *rapid.T) {
		columns := rapid.SliceOfN(name, 0, 3).Draw(t, "columns")
		level, variance := name.Draw(t, "level"), rapid.Float64Range(0.1, 1).Draw(t, "variance")
		saved := NewValues(sample)
		for _, err := range []error{saved.SetList("covariates", columns), saved.Set("baseline", level), saved.Set("variance", plain(variance))} {
			if err != nil {
				t.Fatal(err)
			}
		}
		var file map[string]map[string]any
		if err := toml.Unmarshal([]byte(saved.TOML()), &file); err != nil {
			t.Fatal(err)
		}
		read := NewValues(sample)
		for key, value := range file["m"] {
			if err := read.SetDecoded(key, value); err != nil {
				t.Fatal(err)
			}
		}
		if !slices.Equal(read.List("covariates"), columns) || read.Text("baseline") != level || read.Float("variance") != variance || read.Int("components") != 10 {
			t.Fatalf("read back\n%s", read.TOML())
		}
	})
}
