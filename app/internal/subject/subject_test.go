package subject

import "testing"

func TestSpellingsOfOneID(t *testing.T) {
	for _, c := range []struct {
		a, b string
		same bool
	}{
		{"50772", "sub-0050772", true}, {"S01", "subject_1", true}, {"12.0", "012", true}, {"PAT-03", "sub-pat03", true},
		{"51201", "UM_1_0051201", true}, {"000", "0", true}, {"Müller", "müller", true},
		{"pat01", "con01", false}, {"1_11", "11_1", false}, {"10", "1", false}, {"sam", "am", false}, {"sz01", "z01", false},
	} {
		for _, pair := range [][2]string{{c.a, c.b}, {c.b, c.a}} {
			if matched, _ := Match(pair[:1], pair[1:]); (matched[pair[0]] == pair[1]) != c.same {
				t.Errorf("%q: got %v", pair, matched)
			}
		}
	}
}
