package numbers_test

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"
)

// workbook wraps rows of XML, so that tests reach past the archive's checksums.
func workbook(t testing.TB, rows string) []byte {
	const relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	const main = `xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	relation := func(kind, target string) string {
		return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships"><Relationship Id="r1" Type="` +
			relations + "/" + kind + `" Target="` + target + `"/></Relationships>`
	}
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, member := range [][2]string{
		{"_rels/.rels", relation("officeDocument", "xl/workbook.xml")},
		{"xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")},
		{"xl/workbook.xml", `<workbook ` + main + ` xmlns:r="` + relations + `"><sheets><sheet name="FC" sheetId="1" r:id="r1"/></sheets></workbook>`},
		{"xl/sharedStrings.xml", `<sst ` + main + `><si><t>V1</t></si><si><t>0,5</t></si></sst>`},
		{"xl/worksheets/sheet1.xml", `<worksheet ` + main + `><sheetData>` + rows + `</sheetData></worksheet>`},
	} {
		w, err := archive.CreateHeader(&zip.FileHeader{Name: member[0]})
		if err == nil {
			_, err = w.Write([]byte(member[1]))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

var sheets = map[string]string{
	strings.Repeat(`<row><c t="str"><v>1,0.5,2</v></c></row>`, 2):                                                                     "1 0.5 2; 1 0.5 2",
	`<row r="2"><c r="B2" t="s"><v>0</v></c><c r="C2"><f>1/2</f><v>0.43499999999999999</v></c><c r="D2" t="e"><v>#NUM!</v></c></row>`: "0.435 NaN rows V1",
	`<row><c t="s"><v>1</v></c><c t="inlineStr"><is><t>-0,25</t></is></c></row>`:                                                      "0.5 -0.25",
	`<row><c t="s"><v>1</v></c><c><v>1.234</v></c></row>`:                                                                             `expected a decimal point as in the other numbers, found "0,5"`,
	`<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row>`:                                    "the limit on this computer",
	`<row r="1"><c r="A1"><v>1</v></c></row><row r="2000000000"><c><v>1</v></c></row>`:                                                "row number exceeds",
}

func TestWorkbookCells(t *testing.T) {
	for rows, want := range sheets {
		var got string
		if a, err := pick(workbook(t, rows), ""); err != nil {
			got = err.Error()
		} else {
			got = show(a)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s:\n got %s\nwant %s", rows, got, want)
		}
	}
}

func TestArchiveClaimsAreRefused(t *testing.T) {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "fc.npy", Method: zip.Deflate, UncompressedSize64: 3 << 30}); err != nil {
		t.Fatal(err)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := pick(out.Bytes(), ""); err == nil || !strings.Contains(err.Error(), "claims 3.0 GiB") {
		t.Errorf("got %v", err)
	}
}

func FuzzWorkbook(f *testing.F) {
	for rows := range sheets {
		f.Add(strings.ReplaceAll(rows, "1048576", "9"))
	}
	f.Fuzz(func(t *testing.T, rows string) { checkConsistent(t, workbook(t, rows)) })
}
