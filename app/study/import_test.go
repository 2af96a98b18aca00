package study

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/braid/braid/app/internal/lists"
)

// expand does what a shell does with {a,b}.
func expand(pattern string) []string {
	before, rest, found := strings.Cut(pattern, "{")
	if !found {
		return []string{pattern}
	}
	choices, after, _ := strings.Cut(rest, "}")
	var all []string
	for text := range strings.SplitSeq(choices, ",") {
		all = append(all, expand(before+text+after)...)
	}
	return all
}

// layout makes a folder from words such as fc:{a,b}.csv, which give the content
// and the paths. A + stands for a space.
func layout(description string) files {
	f := files{}
	for word := range strings.FieldsSeq(description) {
		content, pattern, _ := strings.Cut(word, ":")
		for _, path := range expand(strings.ReplaceAll(pattern, "+", " ")) {
			seed := len(f)
			f[path] = map[string]func() string{
				"fc": fcOf(seed, 12).csv, "sc": scOf(seed, 12).csv, "ts": seriesOf(seed, 40, 12).csv, "fc9": fcOf(seed, 9).csv, "sc9": scOf(seed, 9).csv,
				"len":    scOf(seed, 12).mapped(func(v float64) float64 { return 40.3 + float64(int(v)%97) }).diagonal(0).csv,
				"motion": seriesOf(seed, 40, 6).csv, "cut": func() string { return fcOf(seed, 12).csv()[:700] }, "junk": func() string { return "Scanned on Monday.\n" },
			}[content]()
		}
	}
	return f
}

// outline gives a proposal's rows as subject/condition/group/run<SC's path.
func outline(p *Proposal, dir string) []string {
	var rows []string
	for row := range p.Study.Scans.Len() {
		cells := lists.Map([]string{"subject", "condition", "group", "site", "run"}, func(column string) string { return p.Study.Scans.Cell(row, column) })
		sc := strings.TrimPrefix(filepath.ToSlash(p.Study.Scans.Cell(row, "sc")), filepath.ToSlash(dir)+"/")
		rows = append(rows, strings.TrimSuffix(strings.Join(lists.Given(cells), "/")+"<"+sc, "<"))
	}
	return append(rows, lists.Map(p.Questions, func(q Question) string { return "?" + q.Key })...)
}

func TestLayoutsAreReadByGeneralRules(t *testing.T) {
	for name, c := range map[string]struct {
		layout, want string
		left         int
	}{
		"a folder a kind":          {"fc:FC/{2,10}.txt sc:SC/{002,010}.txt", "2<SC/002.txt 10<SC/010.txt", 0},
		"kinds told by content":    {"fc:{11,12}_a.dat sc:{11,12}_b.dat len:{11,12}_c.dat", "11<11_b.dat 12<12_b.dat", 2},
		"a folder a task":          {"fc:{REST,MOTOR,WM}/{100307,100408}.csv sc:dwi/100307.csv", "100307/{MOTOR,REST,WM}<dwi/100307.csv 100408/{MOTOR,REST,WM}", 0},
		"more tasks than subjects": {"fc:s{1,2}_{apple,pear,plum}.csv", "s{1,2}/{apple,pear,plum} ?labels", 0},
		"HCP runs":                 {"ts:{100307,100408}/{rfMRI_REST1,tfMRI_WM}_{LR,RL}.txt motion:{100307,100408}/Movement_Regressors.txt", "{100307,100408}/{REST1,WM}/{LR,RL}", 2},
		"groups that reuse numbers": {"fc:{patients,controls}/sub{01,02}_fc.csv sc:{patients,controls}/sub{01,02}_sc.csv",
			"controls_sub01/controls<controls/sub01_sc.csv controls_sub02/controls<controls/sub02_sc.csv patients_sub01/patients<patients/sub01_sc.csv patients_sub02/patients<patients/sub02_sc.csv", 0},
		"groups in the IDs":       {"fc:{HC,SZ}{01,02}.txt", "HC{01,02}/HC SZ{01,02}/SZ", 0},
		"groups as prefixes":      {"fc:corr_{HC,MDD}_{01,02}.txt", "HC_{01,02}/HC MDD_{01,02}/MDD", 0},
		"groups of any name":      {"fc:Gesund/{101,102}.txt fc:Migräne/{103,104}.txt", "{101,102}/Gesund {103,104}/Migräne", 0},
		"BIDS sessions":           {"fc:sub-{A,B}/ses-{1,2}/x_task-rest_relmat.tsv sc:sub-A/ses-{1,2}/dwi.csv sc:sub-B/ses-1/dwi.csv", "sub-A/ses-1<sub-A/ses-1/dwi.csv sub-A/ses-2<sub-A/ses-2/dwi.csv sub-B/ses-{1,2}<sub-B/ses-1/dwi.csv ?sessions", 0},
		"BIDS runs":               {"ts:sub-0{1,2}_task-{motion,nback}_run-{1,2}_timeseries.tsv", "sub-0{1,2}/{motion,nback}/run-{1,2}", 0},
		"people's names":          {"fc:{Ana+María,John+Doe,John+Smith}/fc.csv", "Ana_María John_Doe John_Smith", 0},
		"names in file names":     {"fc:{john_doe,john_smith,mary_major}.csv", "john_doe john_smith mary_major", 0},
		"no separators":           {"fc:s0{1,2}{pre,post}.txt sc:SC0{1,2}.txt", "s01/{post,pre}<SC01.txt s02/{post,pre}<SC02.txt", 0},
		"dates":                   {"fc:P01_{20190301,20200405}.csv fc:P02_{20190612,20200717}.csv", "P0{1,2}/session{1,2} ?sessions", 0},
		"two atlases":             {"fc:{01,02}_fc_schaefer_100.csv fc9:{01,02}_fc_schaefer_200.csv sc9:{01,02}_sc.csv", "01<01_sc.csv 02<02_sc.csv ?scans", 2},
		"atlases of any name":     {"fc:{big/s01,big/s02}.csv fc9:small/s0{1,2}.csv", "s01 s02 ?scans", 2},
		"litter and strays":       {"fc:s0{1,2,3,4}.csv fc:{s01+copy,group_mean,test_1}.csv junk:{._s01.csv,.DS_Store,__MACOSX/s01.csv,notes.txt,todo.csv,run.m}", "s0{1,2,3,4}", 9},
		"a cut file stays":        {"fc:s0{1,2}.csv cut:s03.csv", "s0{1,2,3}", 0},
		"a subject lacks SC":      {"fc:sub_0{1,2}_fc.csv sc:sub_0{2,3}_sc.csv", "sub_01 sub_02<sub_02_sc.csv", 1},
		"one SC for all":          {"ts:ts_{7,8}.csv sc:group_sc.csv", "{7,8}<group_sc.csv", 0},
		"SC of other people":      {"fc:p{1,2,3}.csv sc:dwi/q{7,8}.csv", "p{1,2,3}", 2},
		"motion beside matrices":  {"fc:s0{1,2}.csv motion:{rp_s01,rp_s02,extra}.txt", "s0{1,2}", 3},
		"a folder of lengths":     {"fc:fc/0{1,2}.txt sc:{counts,lengths}/0{1,2}.txt", "01<counts/01.txt 02<counts/02.txt", 2},
		"motion in a scan's name": {"ts:0{1,2}_motion_corrected_timeseries.txt motion:0{1,2}_motion.txt", "01 02", 2},
		"leftovers":               {"fc:{old/,}sub-0{1,2}.csv", "sub-01 sub-02 ?labels", 2},
		"SC alone":                {"sc:{a1,a2}/connectome.csv", "a1<a1/connectome.csv a2<a2/connectome.csv", 0},
		"NDAR IDs":                {"fc:NDAR{AB123XYZ,CD456FA7,EF789GH1}_corr.csv", "NDAR{AB123XYZ,CD456FA7,EF789GH1}", 0},
		"ADNI IDs":                {"fc:{002_S_0295,002_S_0413,011_S_4105}/fc.txt", "002_S_0295 002_S_0413 011_S_4105", 0},
		"numbered visits":         {"fc:{101,102}_{1,2,3}.txt", "{101,102}/{1,2,3} ?labels", 0},
		"two kinds of ending":     {"fc:s01.csv fc:s02.txt fc:s03.tsv", "s0{1,2,3}", 0},
		"with and without GSR":    {"fc:{gsr,nogsr}/s0{1,2}.csv", "s01 s02 ?scans", 2},
		"sites":                   {"ts:{UM_1_0050272,UM_1_0050273,NYU_0050952,NYU_0050953}_rois_cc200.1D", "{0050272,0050273}/UM_1 {0050952,0050953}/NYU", 0},
	} {
		t.Run(name, func(t *testing.T) {
			dir := layout(c.layout).writeTo(t, t.TempDir())
			p, err := Import(t.Context(), []string{dir}, nil, nil)
			succeed(t, err)
			expectTexts(t, outline(p, dir), strings.Join(slices.Concat(lists.Map(strings.Fields(c.want), expand)...), " "))
			if len(p.Left) != c.left {
				t.Errorf("left out %v, want %d files", p.Left, c.left)
			}
		})
	}
}

func TestAnAnswerChangesTheWholeCohort(t *testing.T) {
	dir := layout("fc:{A,B}/0{1,2}.csv").writeTo(t, t.TempDir())
	first := must(Import(t.Context(), []string{dir}, nil, nil))
	for answer, want := range map[string]string{
		"conditions": "01/A 01/B 02/A 02/B", "groups": "A_01/A A_02/A B_01/B B_02/B", "runs": "01/A 01/B 02/A 02/B", "only B": "01 02",
	} {
		p := must(first.Answer(t.Context(), "labels", answer))
		expectTexts(t, outline(p, dir), want+" ?labels")
		if scans := len(loadSound(t, p.Study).Scans); scans != choice(answer == "runs" || answer == "only B", 2, 4) {
			t.Errorf("%s: %d scans", answer, scans)
		}
	}
}

func TestTablesBesideTheScansAreTaken(t *testing.T) {
	f := layout("fc:data/s{1,2,3,10}.csv")
	f["design.txt"] = "1 0 31\n1 0 45\n0 1 28\n0 1 52\n"
	f["labels.txt"] = strings.Join(expand("{L,R}_{insula,cuneus,amygdala,precuneus,thalamus,putamen}"), "\n")
	f["coords.txt"] = filled(12, 3, func(i, j int) float64 { return float64(choice(i < 6, -40, 40) + j*i) }).text(" ")
	f["yeo.txt"] = strings.Repeat("Visual\nDefault\nLimbic\n", 4)
	_, c := saved(t, must(Import(t.Context(), []string{f.writeTo(t, t.TempDir())}, nil, nil)))
	expectTexts(t, slices.Concat(columnOf(c, "subject"), columnOf(c, "group"), columnOf(c, "design_3")), "s1 s2 s3 s10 group1 group1 group2 group2 31 45 28 52")
	expectTexts(t, []string{fmt.Sprint(c.Regions[7].Name, " ", c.Regions[7].Network, c.Regions[7].Centre)}, "R_cuneus Default[40 47 54]")

	f["Klinik.csv"] = "Proband;Alter\nS010;61,5\nS001;20\nS002;30\nS003;40\n"
	_, c = saved(t, must(Import(t.Context(), []string{f.writeTo(t, t.TempDir())}, nil, nil)))
	expectTexts(t, columnOf(c, "Alter"), "20 30 40 61.5")
}

func TestAStudysOwnFolderKeepsItsTableAndLabel(t *testing.T) {
	f := layout("fc:{1,2}.csv fc:results/{1,2}.csv junk:results/{run.json,scans.tsv}")
	f["scans.csv"] = "subject,fc,age\nann,2.csv,30\nbob,1.csv,40\n"
	s := f.open(t, "simulated = true")
	succeed(t, os.Symlink(s.Dir(), filepath.Join(s.Dir(), "loop")))
	_, c := saved(t, must(Import(t.Context(), []string{s.Dir()}, nil, nil)))
	if expectTexts(t, slices.Concat(columnOf(c, "subject"), columnOf(c, "age")), "ann bob 30 40"); !c.Simulated {
		t.Error("simulated data lost its label")
	}
	succeed(t, os.Remove(s.Path()))
	_, c = saved(t, must(Import(t.Context(), []string{filepath.Join(s.Dir(), "scans.csv")}, nil, nil)))
	expectTexts(t, columnOf(c, "age"), "30 40")
}

func TestAFolderWithoutScansSaysWhatItHolds(t *testing.T) {
	dir := layout("junk:{data.zip,notes.txt}").writeTo(t, t.TempDir())
	for path, want := range map[string]string{dir: "data.zip: an archive; unpack it", filepath.Join(dir, "none"): "no such file"} {
		if _, err := Import(t.Context(), []string{path}, nil, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func BenchmarkImport(b *testing.B) {
	s := largeStudy(b, 10000, 20)
	succeed(b, os.Remove(filepath.Join(s.Dir(), "scans.csv")))
	for b.Loop() {
		must(Import(b.Context(), []string{s.Dir()}, nil, nil))
	}
}
