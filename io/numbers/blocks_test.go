package numbers

import (
	"fmt"
	"testing"
)

func TestBlocksAndTriangles(t *testing.T) {
	const a, b = "1 .2 .3\n.2 1 .4\n.3 .4 1\n", "4 .5 .6\n.5 4 .7\n.6 .7 4\n"
	for text, want := range map[string]string{
		"# 3 # Number of network ROIs\n11 12 15\n# CC\n" + a + "# FZ\n" + b: "CC[3 3][11 12 15]0.2 FZ[3 3][11 12 15]0.5 ",
		"# slice\n" + a + "# slice\n" + b:                                   "matrix1[3 3][]0.2 matrix2[3 3][]0.5 ",
		a + "\n" + b:                                                        "matrix1[3 3][]0.2 matrix2[3 3][]0.5 ",
		a + b:                                                               "[6 3][]0.2 ",
		"1\n.2 0.9999999999999998\n.3 .4 1\n":                               "[3 3][]0 ",
	} {
		arrays, err := Decode("m.txt", []byte(text))
		got := ""
		for _, m := range arrays {
			got += fmt.Sprintf("%s%v%v%v ", m.Name, m.Shape, m.ColumnNames, m.Data[1])
		}
		if err != nil || got != want {
			t.Errorf("%q gave %q, %v; want %q", text, got, err, want)
		}
	}
}
