package table_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"

	"github.com/braid/braid/io/table"
	"github.com/braid/braid/resources/testdata/outside"
)

const (
	head   = "participant_id,group,age\n"
	body   = "007,patient,34\nsub-02,healthy control,41\n"
	people = "participant_id|group|age / 007|patient|34 / sub-02|healthy control|41"
)

func swap(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }

func show(t *table.Table) string {
	rows := []string{strings.Join(t.Header, "|")}
	for _, row := range t.Rows {
		rows = append(rows, strings.Join(row, "|"))
	}
	return strings.Join(rows, " / ")
}

var readable = []struct{ name, text, want string }{
	{"clean", head + body, people},
	{"BIDS", swap(head+body, ",", "\t"), people},
	{"semicolons, mark, CRLF", "\uFEFF" + swap(head+body, ",", ";", "\n", "\r\n"), people},
	{"padding", swap(head+body, ",", " , "), people},
	{"quotes", swap(head+body, "007", `"007"`, "healthy control", "\"healthy\ncontrol\""), people},
	{"spaces", swap(head+body, ",", "  ", "healthy control", `"healthy control"`), people},
	{"trailing separators", swap(head+body, "\n", ",\n") + ",,,\n", people},
	{"trailing separators below the header", head + swap(body, "\n", ",\n"), people},
	{"title", "Our cohort,,\n,,\n" + head + body, people},
	{"details", "Exported,1 May\nBy,Ann\nSite,3\n\n" + head + body, people},
	{"comments", "# Exported: 1 May\n" + head + body + "#sub-03,patient,50\n", people},
	{"commented header", "# " + head + body, people},
	{"groups of columns", "Who,,Measures\n" + head + body, people},
	{"units", head + ",,(years)\n" + body, people},
	{"totals and footnote", head + body + "Total,,75\n\nAges at the first scan\n", people},
	{"joined files", head + swap(body, "34\n", "34\n"+head), people},
	{"invisible characters", head + swap(body, "007", "\x1b[31m007\x1b[0m\x00", "patient", "patient\u00a0"), people},
	{"accents", "site\nZu\u0308rich\nK\xf6ln\n", "site / Zürich / Köln"},
	{"stray byte", "site\nМосква\nКазань\n北京\nK\xf6ln\n", "site / Москва / Казань / 北京 / Köln"},
	{"one column with spaces", "name\nLeft V1\nRight V1\n", "name / Left V1 / Right V1"},
	{"one column with trailing separators", "name;\nLeft V1;\nRight V1;\n", "name / Left V1 / Right V1"},
	{"words between spaces", "subject group\ns1 patient\n", "subject|group / s1|patient"},
	{"separators in cells", "name,note\n\"V1, left\",a;b\nV2,\"5\"\" wide\"\n", `name|note / V1, left|a;b / V2|5" wide`},
	{"decimal commas", "x;y;z\n1,5;2,5;3,5\n4,5;5,5;6,5\n", "x|y|z / 1,5|2,5|3,5 / 4,5|5,5|6,5"},
	{"R write.csv", `"","name"` + "\n" + `"1","V1"` + "\n" + `"2","V2"`, "|name / 1|V1 / 2|V2"},
	{"R write.table", `"name" "x"` + "\n" + `"1" "V1" 3` + "\n" + `"2" "V2" 4`, "|name|x / 1|V1|3 / 2|V2|4"},
	{"IDs with #", "id,age\n#1,30\n2,40\n", "id|age / #1|30 / 2|40"},
	{"data that looks like a header", "code,arm\na1,X\na2,Y\n", "code|arm / a1|X / a2|Y"},
	{"first row without values", "id,age\ns1,n/a\ns2,40\n", "id|age / s1|n/a / s2|40"},
	{"empty last cells", "id\tnote\ns1\t\ns2\t\ns3\tmoved\n", "id|note / s1| / s2| / s3|moved"},
	{"header alone", head, "participant_id|group|age"},
}

func TestTablesAsPeopleWriteThem(t *testing.T) {
	for _, c := range readable {
		got, err := table.Decode("p.csv", []byte(c.text))
		if err != nil {
			t.Errorf("%s: %v", c.name, err)
		} else if show(got) != c.want {
			t.Errorf("%s:\n got %s\nwant %s", c.name, show(got), c.want)
		}
	}
}

var unreadable = map[string]string{
	"":                            "p.csv: the file is empty",
	head + body + "sub-03,pat":    "p.csv: line 4: expected 3 cells as in the header, found 2",
	head + "\na,b,c,d\n" + body:   "p.csv: line 3: expected 3 cells as in the header, found 4",
	"id,score\ns1,1,5\ns2,2,5\n":  "p.csv: line 2: expected 2 cells as in the header, found 3",
	"1,2\n3,4\n":                  "p.csv: line 1: expected a header",
	"\x89PNG\x00\x00\x00\x01\x02": "p.csv: expected text or an .xlsx workbook",
}

func TestErrorsNameThePlace(t *testing.T) {
	for text, want := range unreadable {
		if _, err := table.Decode("p.csv", []byte(text)); err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q:\n got %v\nwant %s", text, err, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]string{
		"id;v\na;0,5\nb;n/a\nc;1.234\nd;\n": "[0.5 NaN 1234 NaN]",
		"id;v;w\na;1,234;0,5\nb;2;1\n":      "[1.234 2]",
		"id;v;w\na;0.5;0,5\nb;−2;1\n":       "[0.5 -2]",
		"id,v\na,\"1,234.5\"\nb,1.234\n":    "[1234.5 1.234]",
		"id,v\na,1.234\nb,#DIV/0!\n":        "[1.234 NaN]",
		"id;v\na;2\nb;1.234\n":              `p.csv: column "v", line 3: "1.234" could be 1.234 or 1234`,
		"Title\nid,v\na,1\n\nb,about 3\n":   `p.csv: line 5, column "v": expected a number, found "about 3"`,
		"id,v\n\"a\nb\",1\nc,Inf\n":         `p.csv: line 4, column "v": expected a finite number`,
	} {
		read, err := table.Decode("p.csv", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		values, err := read.Numbers(read.Index("v"))
		got := fmt.Sprint(values)
		if err != nil {
			got = err.Error()
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%q:\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestCodePages(t *testing.T) {
	for _, c := range []struct {
		page        encoding.Encoding
		name, words string
	}{
		{charmap.Windows1252, "Western", "Précunéus Größe à"}, {charmap.Windows1252, "Western", "µ °C"}, {charmap.Windows1252, "Western", "Ação"},
		{charmap.Windows1251, "Cyrillic", "Пациент контроль МРТ"}, {korean.EUCKR, "Korean", "환자 대조군 해마"},
		{simplifiedchinese.GBK, "Chinese", "患者 对照组 左侧海马"}, {simplifiedchinese.GBK, "Chinese", "男 女"},
		{japanese.ShiftJIS, "Japanese", "患者 対照群 コントロール"},
	} {
		data, err := c.page.NewEncoder().Bytes([]byte("id,group\ns1," + c.words + "\n"))
		if err != nil {
			t.Fatal(err)
		}
		read, err := table.Decode("p.csv", data)
		if err != nil || read.Rows[0][1] != c.words || !strings.Contains(read.Notes[0], "line 2 is not UTF-8, so the file was read as "+c.name) {
			t.Errorf("%s: got %+v, %v", c.words, read, err)
		}
	}
}

func TestIndex(t *testing.T) {
	read := table.Table{Header: []string{"", "Participant ID", "X", "x"}}
	got := []int{read.Index("subject", "participant_id"), read.Index("x"), read.Index("age"), read.Index("#")}
	if !slices.Equal(got, []int{1, 3, -1, -1}) {
		t.Errorf("got %v", got)
	}
}

func TestRowsAndLabels(t *testing.T) {
	rows, err := table.DecodeRows("a.node", []byte("#aal 90\n-38.65\t-5.68\tPreCG.L\n41.37\t-8.21\n"))
	if err != nil || show(rows) != " / -38.65|-5.68|PreCG.L / 41.37|-8.21" || !slices.Equal(rows.Lines, []int{2, 3}) {
		t.Errorf("got %+v, %v", rows, err)
	}
	for _, text := range []string{"Left V1\r\nV2, dorsal\r\n", `Left V1,"V2, dorsal"`, "\"Left V1\",\n\"V2, dorsal\",\n", "Left V1\tV2, dorsal\n"} {
		if got, err := table.DecodeLabels("labels", []byte(text)); err != nil || !slices.Equal(got, []string{"Left V1", "V2, dorsal"}) {
			t.Errorf("%q: got %q, %v", text, got, err)
		}
	}
}

func TestWorkbook(t *testing.T) {
	path := filepath.Join(t.TempDir(), "participants")
	outside.Python(t, `
import sys, openpyxl
book = openpyxl.Workbook()
book.active.append(["Read me", "first"])
sheet = book.create_sheet("People")
for row in ["Our cohort"], [], [None, "participant_id", "group", "age"], [None, "007", "patient", 34], [None, "sub-02", "healthy\ncontrol", 41.0]:
    sheet.append(row)
sheet.merge_cells("A1:D1")
book.save(sys.argv[1])
`, path)
	got, err := table.Read(path)
	if err != nil {
		t.Fatal(err)
	}
	if show(got) != people || !slices.Equal(got.Lines, []int{4, 5}) || !strings.Contains(got.Notes[0], `"People" was read`) {
		t.Errorf("got %+v", got)
	}
}

func FuzzDecode(f *testing.F) {
	for _, c := range readable {
		f.Add([]byte(c.text))
	}
	for text := range unreadable {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		_, _ = table.DecodeRows("file", data)
		_, _ = table.DecodeLabels("file", data)
		read, err := table.Decode("file", data)
		if err != nil {
			return
		}
		if len(read.Lines) != len(read.Rows) || slices.ContainsFunc(read.Rows, func(row []string) bool { return len(row) != len(read.Header) }) {
			t.Fatalf("the table is ragged: %+v", read)
		}
		if values, err := read.Numbers(len(read.Header) - 1); err == nil && len(values) != len(read.Rows) {
			t.Fatalf("%d numbers for %d rows", len(values), len(read.Rows))
		}
	})
}
