package numbers_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/numbers"
)

func pick(data []byte, selector string) (*array.Array, error) {
	arrays, err := numbers.Decode("fc.csv", data)
	if err != nil {
		return nil, err
	}
	return numbers.Select(arrays, selector)
}

// show writes a matrix as "1 2; 3 4", then its row and column names.
func show(a *array.Array) string {
	_, _, columns := a.Matrices()
	var rows []string
	for row := range slices.Chunk(a.Float64(), max(columns, 1)) {
		rows = append(rows, strings.Trim(fmt.Sprint(row), "[]"))
	}
	text := strings.Join(rows, "; ")
	if a.RowNames != nil {
		text += " rows " + strings.Join(a.RowNames, "|")
	}
	if a.ColumnNames != nil {
		text += " columns " + strings.Join(a.ColumnNames, "|")
	}
	return text
}

const (
	clean    = "1,0.435,-0.25\n0.435,1,0.5\n-0.25,0.5,1\n"
	fc       = "1 0.435 -0.25; 0.435 1 0.5; -0.25 0.5 1"
	named    = fc + " rows A|B|C columns A|B|C"
	labelled = "A,1,0.435,-0.25\nB,0.435,1,0.5\nC,-0.25,0.5,1\n"
)

func swap(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func utf16(text string, order unicode.Endianness, mark unicode.BOMPolicy) string {
	out, _ := unicode.UTF16(order, mark).NewEncoder().String(text)
	return out
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return out.String()
}

var readable = []struct{ name, text, want string }{
	{"clean", clean, fc},
	{"tabs", swap(clean, ",", "\t"), fc},
	{"bars", swap(clean, ",", " | "), fc},
	{"comma and tab", swap(clean, ",", ",\t"), fc},
	{"tabs and spaces", "1 0.435\t-0.25\n0.435\t1 0.5\n-0.25 0.5\t1\n", fc},
	{"probtrackx", "0  12  7  \n9  0  3  \n5  4  0  \n", "0 12 7; 9 0 3; 5 4 0"},
	{"MRtrix3", "# command_history: tck2connectome a.tck b.mif c.csv  (version=3.0.4)\n3,12,0\n0,8,0\n0,0,0\n", "3 12 0; 0 8 0; 0 0 0"},
	{"MATLAB -ascii -tabs", "   1.0000000e+00\t  -2.5000000e-01\t\n  -2.5000000e-01\t             Inf\t\n", "1 -0.25; -0.25 +Inf"},
	{"MATLAB rows", swap(clean, "\n", ";\n"), fc},
	{"decimal commas", swap(clean, ",", ";", ".", ","), fc},
	{"decimal commas and spaces", swap(clean, ",", " ", ".", ","), fc},
	{"decimal commas in quotes", `1,"0,435","-0,25"` + "\n" + `"0,435",1,"0,5"` + "\n" + `"-0,25","0,5",1`, fc},
	{"three decimals with semicolons", "101,234;99,100\n100,500;98,250\n", "101.234 99.1; 100.5 98.25"},
	{"three decimals with spaces", "38.000 -6.000 50.000\n-42.000 -10.000 50.500\n", "38 -6 50; -42 -10 50.5"},
	{"thousands commas", "0\t1,230\n1,230\t567\n", "0 1230; 1230 567"},
	{"thousands points", "1.234;0,5\n2.345.678;1\n", "1234 0.5; 2.345678e+06 1"},
	{"thousands spaces", "1\u00a0234,5;1\n1;2\u202f000\n", "1234.5 1; 1 2000"},
	{"typographic minus", swap(clean, "-", "−"), fc},
	{"byte-order mark", "\uFEFF" + clean, fc},
	{"UTF-16", utf16(clean, unicode.LittleEndian, unicode.UseBOM), fc},
	{"UTF-16 without a mark", utf16(clean, unicode.BigEndian, unicode.IgnoreBOM), fc},
	{"Windows-1252", "Pr\xe9cun\xe9us,V1\n1,2\n", "1 2 columns Précunéus|V1"},
	{"CRLF", swap(clean, "\n", "\r\n"), fc},
	{"CR", swap(clean, "\n", "\r"), fc},
	{"gzipped", gzipped(clean), fc},
	{"no last line end", strings.TrimSpace(clean), fc},
	{"blank rows", "\n" + swap(clean, "\n", "\n \n") + ",,\n", fc},
	{"empty row", strings.Replace(clean, "\n", "\n,,\n", 1), fc},
	{"trailing separators", swap(clean, "\n", ",,\n"), fc},
	{"margin", ",,,\n," + swap(clean, "\n", "\n,"), fc},
	{"title", "Resting state, subject 1\n" + clean, fc},
	{"padded title", "Report,,\n,,\n" + clean, fc},
	{"title as wide as the matrix", "Resting state FC\n\n" + swap(clean, ",", " "), fc},
	{"details", "Subject,12\nTR,0.72\n" + clean, fc},
	{"details above names", "Subject,12\nTR,0.72\n,A,B,C\n" + labelled, named},
	{"comments", "% one\n# Exported: 1 May\n" + clean + "// end\n", fc},
	{"sep line", "sep=;\n" + swap(clean, ",", ";"), fc},
	{"totals and footnote", clean + "Total,1.935,1.25\n\nSource: our lab\n", fc},
	{"dashes for units", "A,B,C\n-,-,-\n" + clean, fc + " columns A|B|C"},
	{"remarks after the numbers", "A,B,C,note\n" + swap(clean, "\n", ",fine\n"), fc + " columns A|B|C"},
	{"names after the numbers", "A,B,C,\n1,0.435,-0.25,A\n0.435,1,0.5,B\n-0.25,0.5,1,C\n", named},
	{"counts with thousands points", "0;1.234;5;6\n1.234;0;7;8\n9;10;2.001;11\n12;13;14;3.456\n", "0 1234 5 6; 1234 0 7 8; 9 10 2001 11; 12 13 14 3456"},
	{"counts with thousands commas", "0\t1,234\t5\t6\n1,234\t0\t7\t8\n9\t10\t2,001\t11\n12\t13\t14\t3,456\n", "0 1234 5 6; 1234 0 7 8; 9 10 2001 11; 12 13 14 3456"},
	{"edge list with decimal commas", "weight;target;source\n0,5;B;A\n-0,25;C;A\n", "0 0.5 -0.25; 0.5 0 0; -0.25 0 0 rows A|B|C columns A|B|C"},
	{"names before decimal commas", "A;0,5\nB;1,25\n", "0.5; 1.25 rows A|B"},
	{"each line in quotes", `"` + strings.TrimSuffix(swap(clean, "\n", "\"\n\""), `"`), fc},
	{"numeric IDs", "50772,0.5\n7,0.5\n9,0.5\n31,0.5\n12,0.5\n88,0.5\n5,0.5\n60,1\n", "0.5; 0.5; 0.5; 0.5; 0.5; 0.5; 0.5; 1 rows 50772|7|9|31|12|88|5|60"},
	{"header", "A,B,C\n" + clean, fc + " columns A|B|C"},
	{"units", "A,B,C\nr,r,r\n" + clean, fc + " columns A|B|C"},
	{"networks above names", "Vis,Vis,DMN\nA,B,C\n" + clean, fc + " columns A|B|C"},
	{"names with spaces", "Left V1\tRight V1\n0.5\t0.25\n1\t2\n", "0.5 0.25; 1 2 columns Left V1|Right V1"},
	{"some names are numbers", "V1,4,3b,1,2,MT\n0.5,1,2,3,4,5\n0.25,1,2,3,4,5\n", "0.5 1 2 3 4 5; 0.25 1 2 3 4 5 columns V1|4|3b|1|2|MT"},
	{"row names", labelled, fc + " rows A|B|C"},
	{"R write.csv", swap(`"",A,B,C`+"\n"+labelled, "A", `"A"`, "B", `"B"`, "C", `"C"`), named},
	{"R write.csv without names", `"","V1","V2","V3"` + "\n" + swap(labelled, "A", `"1"`, "B", `"2"`, "C", `"3"`), fc + " rows 1|2|3 columns V1|V2|V3"},
	{"R write.table", swap("A,B,C\n"+labelled, ",", " "), named},
	{"R write.table without names", swap(`"V1","V2","V3"`+"\n"+labelled, ",", " ", "A", `"1"`, "B", `"2"`, "C", `"3"`), fc + " rows 1|2|3 columns V1|V2|V3"},
	{"XCP-D", "Node\tA\tB\nA\t1\tn/a\nB\tn/a\tn/a\n", "1 NaN; NaN NaN rows A|B columns A|B"},
	{"pandas", swap(",A,B,C\n"+labelled, "A", "0", "B", "1", "C", "2"), fc + " rows 0|1|2 columns 0|1|2"},
	{"pandas without index", "0,1,2\n" + clean, fc + " columns 0|1|2"},
	{"pandas without header", swap(labelled, "A", "0", "B", "1", "C", "2"), fc + " rows 0|1|2"},
	{"pandas counts", "0,1,2\n0,12,7\n12,0,3\n7,3,0\n", "0 12 7; 12 0 3; 7 3 0 columns 0|1|2"},
	{"pandas missing region", "1.0,,0.5\n,,\n0.5,,1.0\n", "1 NaN 0.5; NaN NaN NaN; 0.5 NaN 1"},
	{"pandas missing last region", "A,B\n0.5,\n0.25,\n", "0.5 NaN; 0.25 NaN columns A|B"},
	{"pandas missing first region", ",A,B\nA,,\nB,,1\n", "NaN NaN; NaN 1 rows A|B columns A|B"},
	{"atlas labels", swap("ROI,A,B,C\n"+labelled, "A", "2001", "B", "2002", "C", "2101"), fc + " rows 2001|2002|2101 columns 2001|2002|2101"},
	{"zero in the corner", swap("0,A,B,C\n"+labelled, "A", "1", "B", "2", "C", "3"), fc + " rows 1|2|3 columns 1|2|3"},
	{"AFNI", "#2001\t#2002\n-1.5\t2.25\n3\t4\n5\t6\n", "-1.5 2.25; 3 4; 5 6 columns 2001|2002"},
	{"AFNI with commas", "#1,#2\n-1.5,2.25\n3,4\n", "-1.5 2.25; 3 4 columns 1|2"},
	{"3dROIstats", "File\tSub-brick\tMean_1\tMean_2\nf.nii\t0[?]\t1.5\t2\nf.nii\t1[?]\t3\t4\n", "1.5 2; 3 4 rows 0[?]|1[?] columns Mean_1|Mean_2"},
	{"savetxt header", "# A B C\n" + swap(clean, ",", " "), fc + " columns A|B|C"},
	{"time column", "time,A,B\n0,1.5,2\n0.72,3,4\n", "1.5 2; 3 4 rows 0|0.72 columns A|B"},
	{"blank diagonal", ",3,5\n3,,2\n5,2,\n", "NaN 3 5; 3 NaN 2; 5 2 NaN"},
	{"blank triangle", "1,,\n0.5,1,\n0.25,0.75,1\n", "1 NaN NaN; 0.5 1 NaN; 0.25 0.75 1"},
	{"blank triangle with names", ",A,B,C\nA,1,,\nB,0.5,1,\nC,0.25,0.75,1\n", "1 NaN NaN; 0.5 1 NaN; 0.25 0.75 1 rows A|B|C columns A|B|C"},
	{"lower triangle alone", "1\n0.5 1\n0.25 0.75 1\n", "1 0 0; 0.5 1 0; 0.25 0.75 1"},
	{"upper triangle alone", "1,0.5,0.25\n1,0.75\n1\n", "1 0.5 0.25; 0 1 0.75; 0 0 1"},
	{"spreadsheet errors", "#DIV/0!,2\n2,#N/A\n", "NaN 2; 2 NaN"},
	{"one column", "13\n10\n16\n", "13; 10; 16"},
	{"one row", "0.1,0.2,0.3\n", "0.1 0.2 0.3"},
	{"counting is data", "0,1,2\n3,4,5\n6,7,8\n9,10,11\n", "0 1 2; 3 4 5; 6 7 8; 9 10 11"},
	{"counting across is data", "1,2,3,4\n5,6,7,8\n9,10,11,12\n", "1 2 3 4; 5 6 7 8; 9 10 11 12"},
	{"small counts are data", "0,1,2,3\n1,0,4,5\n2,4,0,6\n3,5,6,0\n", "0 1 2 3; 1 0 4 5; 2 4 0 6; 3 5 6 0"},
	{"design matrix", "1 0\n1 0\n0 1\n0 1\n", "1 0; 1 0; 0 1; 0 1"},
	{"edge list", "source,target,weight\nA,B,0.5\nA,C,-0.25\n", "0 0.5 -0.25; 0.5 0 0; -0.25 0 0 rows A|B|C columns A|B|C"},
	{"edge list of R", `"","Var1","Var2","value"` + "\n1,A,B,2\n2,B,A,3\n", "0 2; 3 0 rows A|B columns A|B"},
	{"edge list with node1", "node1,node2,r\nx,y,0.5\n", "0 0.5; 0.5 0 rows x|y columns x|y"},
	{"edge list of names", "A B 1\nA C 2\nB C 3\n", "0 1 2; 1 0 3; 2 3 0 rows A|B|C columns A|B|C"},
	{"edge list from 1", "1 2 0.5\n1 3 0.25\n2 3 0.75\n", "0 0.5 0.25; 0.5 0 0.75; 0.25 0.75 0"},
	{"edge list from 0", "0\t1\t5\n0\t2\t6\n1\t2\t7\n2\t3\t8\n", "0 5 6 0; 5 0 7 0; 6 7 0 8; 0 0 8 0"},
	{"edge list with i and j", "i,j,w\n1,2,5\n3,1,6\n", "0 5 6; 5 0 0; 6 0 0"},
	{"edge list of labels", "from;to;r\n2001;1001;0,5\n", "0 0.5; 0.5 0 rows 1001|2001 columns 1001|2001"},
	{"edge list without weights", "Source,Target\n1,2\n2,3\n", "0 1 0; 1 0 1; 0 1 0"},
	{"series named like an edge list", "roi1,roi2,roi3\n0.5,1.5,2\n1,2,3\n", "0.5 1.5 2; 1 2 3 columns roi1|roi2|roi3"},
}

func TestTextAsPeopleWriteIt(t *testing.T) {
	for _, c := range readable {
		a, err := pick([]byte(c.text), "")
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if got := show(a); got != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, got, c.want)
		}
	}
}

func TestDecisionsAreNoted(t *testing.T) {
	for text, want := range map[string]string{
		clean:                       "",
		"Report\n" + clean:          `line 1 was skipped as a title: "Report"`,
		"0,1,2\n" + clean:           "line 1 was read as the columns' labels",
		"0\t1.234\n1.234\t567\n":    `line 1: "1.234" was read as 1.234`,
		"0\t1,230\n1,230\t567\n":    `line 1: "1,230" was read as 1230`,
		"a,b\n1,2\n# \xe9\n":        "line 3 is not UTF-8",
		"from,to,w\n1,2,5\n2,3,1\n": "numbered 1 to 3; the 1 pairs that it leaves out are 0",
		"1,2\n,\n3,4\n5,6\n7.5,8\n": "1 empty rows",
	} {
		a, err := pick([]byte(text), "")
		if err != nil {
			t.Fatal(err)
		}
		if got := strings.Join(a.Notes, "\n"); !strings.Contains(got, want) || (want == "") != (got == "") {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

var unreadable = map[string]string{
	"":                    "the file is empty",
	"# only this\n":       "only comments",
	"left\nright\n":       "found only text",
	clean[:len(clean)-7]:  "line 3: expected 3 values as in the other rows, found 1; the file seems cut short",
	"1,2\n" + clean:       "line 1: expected 3 values as in the other rows, found 2",
	clean + "\n1,2,3,4\n": "line 5: expected 3 values as in the other rows, found 4",
	"1 2 3\n4 5\n6\n":     "line 2: expected 3 values",
	"A,B,C,D\n" + clean:   "line 2: expected 4 values as line 1 names that many columns, found 3",
	"about 0,7,5,9\n7,0,3,2\n5,3,0,1\n9,2,1,0\n":            `line 1, column 1: expected a number, found "about 0"`,
	"version https://git-lfs.github.com/spec/v1\nsize 12\n": "was not downloaded",
	"about " + clean:                    `line 1, column 1: expected a number, found "about 1"`,
	swap(clean, "1,0.5\n", "1,high\n"):  `line 2, column 3: expected a number, found "high"`,
	"1,x,3\n4,5,6\n7,8,9\n":             `line 1, column 2: expected a number, found "x"`,
	"0;1.234\n1.234;567\n":              `line 1: "1.234" could be 1.234 or 1234`,
	"0\t1,234\n1,234\t567\n":            `line 1: "1,234" could be 1.234 or 1234`,
	"0.5;1\n1;0,25\n":                   `line 2, column 2: expected a decimal point as in the other numbers, found "0,25"`,
	"from,to,w\nA,B,1\nA,B,2\n":         `line 3: the edge from "A" to "B" is listed again, with 2 after 1`,
	"from,to,w\nA,B,1\nA,C":             "line 3: expected 3 cells",
	strings.Repeat("0.250 ", 9) + "0.2": "the file seems cut short",
	gzipped(clean)[:30]:                 "compressed data is cut short",
	"\x89PNG\r\n\x1a\n\x00\x00\x00\r":   "found another kind of file",
	"\xd0\xcf\x11\xe0\xa1\xb1":          "save it as .xlsx",
	"PK\x03\x04 cut":                    "cut short or damaged",
}

func TestErrorsNameThePlace(t *testing.T) {
	for text, want := range unreadable {
		a, err := pick([]byte(text), "")
		if err == nil {
			t.Errorf("%q was read as %s", text, show(a))
		} else if !strings.HasPrefix(err.Error(), "fc.csv: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

// randomValues returns FC, SC or time series, as their writers round them.
func randomValues(rng *rand.Rand) (values []float64, rows, columns int) {
	kind, columns := rng.IntN(3), 9+rng.IntN(25)
	if rows = columns; kind == 2 {
		rows += 2 + rng.IntN(30)
	}
	values = make([]float64, rows*columns)
	for k := range values {
		switch i, j := k/columns, k%columns; {
		case kind == 2:
			values[k] = math.Round(rng.NormFloat64()*1e7) / 1e4
		case i > j:
			values[k] = values[j*columns+i]
		case i == j:
			values[k] = float64(1 - kind)
		case kind == 0:
			values[k] = math.Tanh(rng.NormFloat64())
		default:
			values[k] = math.Floor(math.Exp(3 * rng.NormFloat64()))
		}
	}
	return values, rows, columns
}

// Oddities come together: every mixture of them must give the same numbers.
func TestMixedOdditiesKeepTheNumbers(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	oneOf := func(choices ...string) string { return choices[rng.IntN(len(choices))] }
	for range 1000 {
		values, rows, columns := randomValues(rng)
		separator, mark := oneOf(",", ";", "\t", " ", "  ", ", "), oneOf(".", ",")
		if separator[0] == ',' {
			mark = "."
		}
		end, quote, minus := oneOf("", "", separator)+oneOf("\n", "\r\n", "\r"), oneOf("", "", `"`), oneOf("-", "−")
		prefix, first := oneOf("", "ROI_"), rng.IntN(2)
		hasHeader, hasNames := rng.IntN(2) == 0, rng.IntN(2) == 0
		spelling := strings.NewReplacer(".", mark, "-", minus)
		var text strings.Builder
		text.WriteString(oneOf("", "\uFEFF") + oneOf("", "", "Connectivity of subject 12\n", "# made today\n", "Export\n\n"))
		line := func(name string, cell func(j int) string) {
			var cells []string
			if hasNames {
				cells = append(cells, name)
			}
			for j := range columns {
				cells = append(cells, cell(j))
			}
			text.WriteString(quote + strings.Join(cells, quote+separator+quote) + quote + end)
		}
		if hasHeader {
			line(oneOf("", "Node"), func(j int) string { return prefix + strconv.Itoa(first+j) })
		}
		for i := range rows {
			line(prefix+strconv.Itoa(first+i), func(j int) string {
				return spelling.Replace(strconv.FormatFloat(values[i*columns+j], 'f', -1, 64))
			})
		}
		a, err := pick([]byte(text.String()), "")
		if err != nil {
			t.Fatalf("%v in\n%.700q", err, &text)
		}
		if !slices.Equal(a.Data, values) || a.Shape[0] != rows || (a.RowNames != nil) != hasNames || (a.ColumnNames != nil) != hasHeader {
			t.Fatalf("read %s with notes %q, want %d x %d, from\n%.700q", a, a.Notes, rows, columns, &text)
		}
	}
}

func checkConsistent(t *testing.T, data []byte) {
	arrays, err := numbers.Decode("file", data)
	if err != nil {
		return
	}
	for _, a := range arrays {
		count, rows, columns := a.Matrices()
		if count*rows*columns != a.Len() || (a.RowNames != nil && len(a.RowNames) != rows) || (a.ColumnNames != nil && len(a.ColumnNames) != columns) {
			t.Fatalf("%s has %d values, %d row names and %d column names", a, a.Len(), len(a.RowNames), len(a.ColumnNames))
		}
	}
	if a, err := numbers.Select(arrays, "[1]"); err == nil && a.Len() != a.Shape[0]*a.Shape[1] {
		t.Fatalf("%s has %d values", a, a.Len())
	}
}

func FuzzText(f *testing.F) {
	for _, c := range readable {
		f.Add([]byte(c.text))
	}
	for text := range unreadable {
		f.Add([]byte(text))
	}
	f.Fuzz(checkConsistent)
}

func BenchmarkText(b *testing.B) {
	for _, c := range []struct {
		name, format string
		scale        float64
		regions      int
	}{{"374/savetxt", "%.18e", 1, 374}, {"374/shortest", "%v", 1, 374}, {"374/six decimals", "%.6f", 1, 374}, {"374/counts", "%.0f", 900, 374}, {"1000/savetxt", "%.18e", 1, 1000}} {
		b.Run(c.name, func(b *testing.B) {
			rng := rand.New(rand.NewPCG(1, 1))
			var data []byte
			for range c.regions {
				for range c.regions {
					data = fmt.Appendf(data, c.format+",", c.scale*(rng.Float64()-0.3))
				}
				data[len(data)-1] = '\n'
			}
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				if _, err := numbers.Decode("fc.csv", data); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
