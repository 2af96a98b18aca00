package discover

import (
	"io"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/subject"
	"github.com/braid/braid/app/internal/workers"
	"github.com/braid/braid/io/array"
	"github.com/braid/braid/io/freesurfer"
	"github.com/braid/braid/io/gifti"
	"github.com/braid/braid/io/nifti"
	"github.com/braid/braid/io/numbers"
	"github.com/braid/braid/io/table"
	"github.com/braid/braid/io/tracts"
)

// Tables and lists are small; this keeps a large file from being parsed twice.
const largestTable = 16 << 20

var simulatedLine = regexp.MustCompile(`(?m)^\s*simulated\s*=\s*true`)

func (f *file) inspect() {
	if err := workers.Guard(f.identify); err != nil {
		message := strings.TrimLeft(strings.TrimPrefix(err.Error(), f.path), ":, ")
		f.content = content{reason: "unreadable: " + message, damaged: true}
	}
}

func (f *file) identify() error {
	stem, extension := cutExtension(path.Base(f.name))
	switch words := wordsOf(stem); {
	case extension == ".toml":
		f.reason, f.simulated = "a file of settings", simulatedLine.Match(head(f.path, 4096))
		return nil
	case otherExtensions[extension], words.hasAny(documentWords) && len(words) <= 2:
		f.reason = "a document, picture, script or archive"
		if extension == ".zip" || extension == ".tar" || extension == ".tar.gz" || extension == ".tgz" {
			f.reason = "an archive; unpack it first if it holds scans"
		}
		return nil
	case extension == ".img" && exists(strings.TrimSuffix(f.path, ".img")+".hdr"):
		f.reason = "the second half of an image, which is read through its .hdr"
		return nil
	}
	if header, err := nifti.ReadHeader(f.path); err == nil {
		return f.identifyImage(header)
	} else if strings.Contains(extension, ".nii") {
		return err
	}
	start := head(f.path, 1<<16)
	switch {
	case tracts.Sniff(start) || strings.HasPrefix(extension, ".trk") || strings.HasPrefix(extension, ".tck"):
		f.arrays = []*scanArray{{role: tractogramRole}}
	case extension == ".annot" || extension == ".label.gii":
		f.kind = labelImage
	case gifti.Sniff(start) || freesurfer.SniffSurface(start) || extension == ".nv":
		f.kind = surface
	case extension == ".node":
		return f.readRegions()
	default:
		return f.identifyNumbers(wordsOf(withoutLabels(stem)))
	}
	return nil
}

func head(path string, most int64) []byte {
	opened, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer opened.Close()
	start, _ := io.ReadAll(io.LimitReader(opened, most)) // the real reader reports a failure
	return start
}

func (f *file) readRegions() (err error) {
	f.kind = regionTable
	f.regions, _, err = atlas.ReadRegions(f.path)
	return err
}

func (f *file) identifyNumbers(stem words) error {
	if f.reason = stem.byProduct(); f.reason != "" {
		return nil
	}
	if folder := wordsOf(path.Base(path.Dir(f.name))); len(folder) == 1 || slices.Contains(folder, "lengths") {
		if f.reason = folder.byProduct(); f.reason != "" {
			return nil
		}
	}
	data, err := numbers.ReadFile(f.path)
	if err != nil {
		return err
	}
	arrays, unreadable := numbers.Decode(f.path, data)
	candidates := lists.Filter(numbers.Candidates(arrays), func(a *array.Array) bool { return a.Fault == "" })
	if len(candidates) > 0 && lists.All(candidates, isAffine) {
		f.reason = "a transform between images, not a connectome"
		return nil
	}
	for _, a := range candidates {
		if scan := f.classify(a); scan != nil {
			if len(candidates) > 1 || scan.layers > 0 {
				scan.variable = a.Name
			}
			f.arrays = append(f.arrays, scan)
		}
	}
	f.addCompanions(arrays)
	matrices := slices.ContainsFunc(f.arrays, func(a *scanArray) bool { return a.role != seriesRole && !a.doubtful })
	if matrices || len(data) > largestTable || f.identifyTable(data) || len(f.arrays) > 0 {
		return nil
	}
	if f.identifyDomains(data) || len(candidates) == 1 && f.identifyNumberList(candidates[0]) || f.identifyList(data) {
		return nil
	}
	return unreadable
}

// isAffine recognises the 4 x 4 matrices that registration leaves in subjects' folders.
func isAffine(a *array.Array) bool {
	return slices.Equal(a.Shape, []int{4, 4}) && slices.Equal(a.Float64()[12:], []float64{0, 0, 0, 1})
}

// identifyTable knows a table by its headings, also when all its cells are numbers.
func (f *file) identifyTable(data []byte) bool {
	t, err := table.Decode(f.path, data)
	if err != nil || len(t.Rows) == 0 {
		return false
	}
	names := t.Index("name", "label", "labels", "region", "region_name", "roi", "roi_name", "label_name", "parcel", "node", "area", "structure") >= 0
	places := t.Index("x", "mni_x", "x_mni", "r") >= 0 && t.Index("y", "mni_y", "y_mni", "a") >= 0 || t.Index("network", "hemisphere", "hemi") >= 0
	ids := t.Index(subject.Headings...)
	switch {
	case ids >= 0 && t.Index("fc", "timeseries", "bold") >= 0 && !isNumber(t.Column(t.Index("fc", "timeseries", "bold"))[0]):
		f.content = content{kind: scansTable, table: t}
	case ids >= 0 && (!strings.EqualFold(t.Header[ids], "id") || t.Index("age", "sex", "gender") >= 0 || !names && !places):
		f.content = content{kind: peopleTable, table: t}
	case len(t.Header) < 40 && t.Index("age", "sex", "gender", "diagnosis", "dx") >= 0:
		f.content = content{kind: peopleTable, table: t}
	case len(t.Header) < 40 && (names || places) && (len(f.arrays) == 0 || len(t.Header) < 8):
		f.content = content{table: t}
		return f.readRegions() == nil
	case len(f.arrays) == 0 && len(t.Header) > 1 && !slices.ContainsFunc(t.Header, isNumber):
		f.content = content{kind: peopleTable, table: t}
	default:
		return false
	}
	return true
}

func isNumber(cell string) bool {
	_, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64)
	return err == nil
}

func (f *file) identifyNumberList(a *array.Array) bool {
	const widest = 30
	count, rows, columns := a.Matrices()
	if count != 1 || min(rows, columns) > widest {
		return false
	}
	values := a.Float64()
	if f.kind = numberList; rows > 3 || rows >= columns {
		f.numbers = slices.Collect(slices.Chunk(slices.Clone(values), columns))
	} else {
		for j := range columns {
			f.numbers = append(f.numbers, make([]float64, rows))
			for i := range rows {
				f.numbers[j][i] = values[i*columns+j]
			}
		}
	}
	if len(a.RowNames) == len(f.numbers) {
		f.texts = lists.Map(a.RowNames, strings.Clone)
	}
	return true
}

func (f *file) identifyDomains(data []byte) bool {
	if rows, err := table.DecodeRows(f.path, data); err == nil {
		if f.regions = domains(rows.Rows); len(f.regions) > 0 {
			f.kind = regionTable
		}
	}
	return f.kind == regionTable
}

// identifyList takes a list of names, or a lookup table.
func (f *file) identifyList(data []byte) bool {
	labels, err := table.DecodeLabels(f.path, data)
	if err != nil || len(labels) < 2 {
		return false
	}
	f.kind, f.texts = textList, labels
	f.regions, _, _ = atlas.ReadRegions(f.path) // it may well list something else
	return true
}

// domains reads GIFT's lines such as "AU, 6, 7" that use each number from 1 up once.
func domains(rows [][]string) []atlas.Region {
	names := map[int]string{}
	for _, cells := range rows {
		if cells = lists.Given(cells); len(cells) < 2 || isNumber(cells[0]) {
			return nil
		}
		for _, cell := range cells[1:] {
			n, err := strconv.Atoi(cell)
			if err != nil || names[n] != "" {
				return nil
			}
			names[n] = cells[0]
		}
	}
	regions := make([]atlas.Region, len(names))
	for i := range regions {
		if regions[i].Network = names[i+1]; names[i+1] == "" || len(names) == len(rows) {
			return nil
		}
	}
	return regions
}

// addCompanions keeps the centres, subject IDs and covariates that a container has beside its matrices.
func (f *file) addCompanions(arrays []*array.Array) {
	if len(f.arrays) == 0 {
		return
	}
	first := f.arrays[0]
	for _, a := range arrays {
		name := wordsOf(a.Name)
		switch {
		case first.layers > 0 && len(a.Text) == first.layers && name.hasAny(subjectListWords):
			f.ids = lists.Map(a.Text, strings.Clone)
		case first.layers > 0 && a.Len() == first.layers && name.hasAny(subjectListWords):
			f.ids = lists.Map(a.Float64(), spell)
		case first.layers > 2 && len(a.Text) == first.layers && first.layers != first.rows:
			f.columns = append(f.columns, designColumn{strings.Clone(a.Name), lists.Map(a.Text, strings.Clone)})
		case first.layers > 2 && a.Len() == first.layers && first.layers != first.rows && a.Name != "DOF":
			f.columns = append(f.columns, designColumn{strings.Clone(a.Name), lists.Map(a.Float64(), spell)})
		case f.regions == nil && a.Len() == 3*first.rows && name.hasAny(centreWords) && (a.Shape[len(a.Shape)-1] == 3 || len(a.Shape) == 2):
			values := a.Float64()
			along, between := 1, 3
			if a.Shape[len(a.Shape)-1] != 3 {
				along, between = first.rows, 1
			}
			for i := range first.rows {
				at := i * between
				f.regions = append(f.regions, atlas.Region{Placed: true, Centre: [3]float64{values[at], values[at+along], values[at+2*along]}})
			}
		}
	}
}

func spell(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
