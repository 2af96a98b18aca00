package ui

import (
	"fmt"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

const (
	testRegions  = 12
	testSubjects = 16
)

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// matrixText is a noisy FC matrix of three networks. lift is added to the edge
// between regions 1 and 10, counted from 0.
func matrixText(seed uint64, regions int, lift float64) string {
	random := rand.New(rand.NewPCG(seed, 1))
	cells := make([][]string, regions)
	for i := range cells {
		cells[i] = make([]string, regions)
		cells[i][i] = "1"
		for j := range i {
			r := 0.04 * random.NormFloat64()
			if i/4 == j/4 {
				r += 0.5
			}
			if i == 10 && j == 1 {
				r += lift
			}
			cells[i][j] = fmt.Sprintf("%.4f", r)
			cells[j][i] = cells[i][j]
		}
	}
	var text strings.Builder
	for _, row := range cells {
		text.WriteString(strings.Join(row, ",") + "\n")
	}
	return text.String()
}

func matrixPath(dir string, subject int) string {
	return filepath.Join(dir, fmt.Sprintf("sub-%02d_fc.csv", subject))
}

// writeCohort writes a small simulated cohort whose patients differ in one edge.
func writeCohort(t *testing.T) (dir string) {
	dir = filepath.Join(t.TempDir(), "my données")
	participants, regions := "participant_id\tgroup\tage\n", "name\tnetwork\tx\ty\tz\n"
	for subject := 1; subject <= testSubjects; subject++ {
		patient := subject % 2
		writeFile(t, matrixPath(dir, subject), matrixText(uint64(subject), testRegions, 0.4*float64(patient)))
		participants += fmt.Sprintf("sub-%02d\t%s\t%d\n", subject, []string{"control", "patient"}[patient], 20+subject*7%31)
	}
	for i := range testRegions {
		regions += fmt.Sprintf("area%c\t%s\t%d\t%d\t%d\n", 'A'+i, []string{"Visual", "Motor", "Default"}[i/4], 70*(i%2)-35, 11*i-80, 10+15*(i%3))
	}
	writeFile(t, filepath.Join(dir, "participants.tsv"), participants)
	writeFile(t, filepath.Join(dir, "regions.tsv"), regions)
	writeFile(t, filepath.Join(dir, ".DS_Store"), "stray")
	return dir
}

// contents returns every file under a folder, by its path from there.
func contents(t *testing.T, dir string) map[string]string {
	t.Helper()
	files := map[string]string{}
	if err := filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			files[filepath.ToSlash(path[len(dir)+1:])] = readFile(t, path)
		}
		return err
	}); err != nil {
		t.Fatal(err)
	}
	return files
}

// withStudy returns a window on a study that was imported from the small cohort.
func withStudy(t *testing.T) (d *driver, data string) {
	d, data = newDriver(t), writeCohort(t)
	d.drop(data)
	d.click("Create the study")
	return d, data
}

// compareGroups chooses the group comparison and sets it up for the small cohort.
func (d *driver) compareGroups() {
	d.t.Helper()
	d.menu("Pipeline")
	d.click("Compare groups")
	d.choose("Variable", "group")
	d.choose("Reference", "control")
}

// withRun returns a window on the results of comparing the small cohort's groups.
func withRun(t *testing.T) (d *driver, data string) {
	d, data = withStudy(t)
	d.compareGroups()
	d.click("Run")
	if d.page != resultsPage || d.results.main.widget.Picture() == nil {
		t.Fatalf("the run ends on no figure:\n%s", d.screen())
	}
	return d, data
}
