package pipeline

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/app/internal/atlas"
	"github.com/braid/braid/app/internal/bold"
	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/machine"
	"github.com/braid/braid/app/study"
)

// The models, by the names that their files have.
const (
	sfcicaPlain    = "cica"
	sfcicaJoint    = "sfcica"
	sfcicaShuffled = "shuffled"
)

// sfcicaPlan is a study as sfCICA will run it, if none of problems is an error.
type sfcicaPlan struct {
	*task
	problems []study.Problem
	// merged finds the problem that already says something about other scans.
	merged map[string]*sfcicaMerged

	template *bold.Template
	labels   string // the file that names the networks, or ""
	survey   *sfcicaSurvey
	networks []atlas.Region
	models   []string
	pairs    [][2]int  // those chosen by the user
	tr       []float64 // by scan; 0 if unknown
	donor    []int     // by scan: whose SC it gets in the shuffled rerun
}

func sfcicaPrepare(ctx context.Context, t *task) *sfcicaPlan {
	p := &sfcicaPlan{task: t, merged: map[string]*sfcicaMerged{}, template: &bold.Template{}, survey: &sfcicaSurvey{}}
	if !t.Cohort.HasBold() {
		p.report(refusal("sfCICA needs a 4D fMRI image for every scan, in the scans table's bold column; matrices and region time series are not enough."))
		return p
	}
	if t.Values.Float("alpha")+t.Values.Float("beta") == 0 {
		p.report(refusal("α and β are both 0, so nothing would shape the maps. The paper sets each to 1/3."))
	}
	if by := t.Values.Text("by"); by != "" {
		if column, ok := t.Cohort.Column(by); !ok {
			p.report(refusal("by = %q, but the study's columns are %s.", by, strings.Join(t.Cohort.Columns, ", ")))
		} else if n := len(lists.Distinct(column)); n < 2 || n > 8 {
			p.report(caution("by = %q has %s; figures can show 2 to 8 groups, so they will not use it.", by, lists.Count(n, "value")))
		}
	}
	if !p.openTemplate() {
		return p
	}
	survey, err := p.takeSurvey(ctx)
	if err != nil {
		p.report(refusal("%v", err))
		return p
	}
	p.survey = survey
	p.nameNetworks()
	p.readPairs()
	p.checkImages()
	if p.checkMask() {
		p.checkTemplate()
	}
	p.checkStructure()
	p.findTR()
	return p
}

func (p *sfcicaPlan) path(key string) string { return p.Study.Resolve(p.Values.Text(key)) }

func (p *sfcicaPlan) report(problem study.Problem, fixes ...study.Fix) {
	problem.Fixes = fixes
	p.problems = append(p.problems, problem)
}

// sfcicaAbout makes a problem from a message, which may start with the file's path.
func sfcicaAbout(severity study.Severity, file, format string, args ...any) study.Problem {
	return study.Problem{Severity: severity, File: file, Message: strings.TrimPrefix(fmt.Sprintf(format, args...), file+": ")}
}

// sfcicaMerged is a problem that several scans may share.
type sfcicaMerged struct {
	at    int // in problems
	text  string
	names []string
}

// reportScan reports a problem of scan i, as one with the same problem of others.
func (p *sfcicaPlan) reportScan(i int, problem study.Problem) {
	const mostNamed = 5
	scan := p.Cohort.Scans[i]
	m := p.merged[problem.Message]
	if m == nil {
		m = &sfcicaMerged{at: len(p.problems), text: problem.Message}
		p.merged[m.text], p.problems = m, append(p.problems, problem)
	}
	m.names = append(m.names, scan.Name())
	shared := &p.problems[m.at]
	shared.Rows = append(shared.Rows, scan.Rows...)
	if len(m.names) > 1 || shared.File == "" {
		shared.Message = fmt.Sprintf("%s (%s)", m.text, lists.Some(m.names, mostNamed))
	}
	if shared.Fixes = problem.Fixes; shared.Severity != study.Note && len(m.names) < len(p.Cohort.Scans) {
		reason, _, _ := strings.Cut(m.text, ";")
		shared.Fixes = append(slices.Clone(problem.Fixes), study.ExcludeFix(shared.Rows, reason))
	}
}

func sfcicaChoose(what, key string) study.Fix {
	return study.PathFix("Choose "+what+"…", "sfcica", key)
}

func (p *sfcicaPlan) openTemplate() bool {
	path, file, folder := p.path("template"), sfcicaChoose("a template", "template"), sfcicaChoose("a folder of maps", "template")
	folder.Pick = study.PickFolder
	if path == "" {
		p.report(refusal("sfCICA needs a template of networks, such as NeuroMark: set template to a 4D image or a folder of 3D maps."), file, folder)
		return false
	}
	template, err := bold.OpenTemplate(path)
	if err != nil {
		p.report(sfcicaAbout(study.Error, path, "%v", err), file, folder)
		return false
	}
	p.template = template
	for _, warning := range template.Warnings {
		p.report(sfcicaAbout(study.Warning, path, "%s", warning))
	}
	return true
}

func (p *sfcicaPlan) nameNetworks() {
	p.networks = make([]atlas.Region, len(p.template.Names))
	for l, name := range p.template.Names {
		p.networks[l].Name = name
		if prior := p.survey.prior; prior != nil {
			p.networks[l].Centre, p.networks[l].Placed = prior.Peaks[l], true
		}
	}
	chosen := p.path("labels")
	path := cmp.Or(chosen, p.template.Labels)
	if path == "" {
		return
	}
	names, domains, err := bold.ReadNames(path, len(p.networks))
	switch {
	case err != nil && chosen != "":
		p.report(sfcicaAbout(study.Error, path, "%v", err), sfcicaChoose("the names", "labels"))
	case err != nil:
		p.report(sfcicaAbout(study.Warning, path, "%v. The networks are numbered instead", err), sfcicaChoose("the names", "labels"))
	default:
		p.labels = path
	}
	for l, name := range names {
		p.networks[l].Name = cmp.Or(name, p.networks[l].Name)
	}
	for l, domain := range domains {
		p.networks[l].Network = domain
	}
}

var sfcicaPair = regexp.MustCompile(`^\s*([0-9]{1,6})\s*[-–]\s*([0-9]{1,6})\s*$`)

func (p *sfcicaPlan) readPairs() {
	for _, text := range strings.FieldsFunc(p.Values.Text("pairs"), func(r rune) bool { return r == ',' || r == ';' }) {
		var a, b int
		if match := sfcicaPair.FindStringSubmatch(text); match != nil {
			a, _ = strconv.Atoi(match[1])
			b, _ = strconv.Atoi(match[2])
		}
		if a == b || min(a, b) < 1 || max(a, b) > len(p.networks) {
			p.report(refusal("pairs: expected two different networks from 1 to %d, such as 1-2; found %q.", len(p.networks), strings.TrimSpace(text)))
			continue
		}
		p.pairs = append(p.pairs, [2]int{a - 1, b - 1})
	}
}

// findTR takes each scan's TR from the tr column, the setting or the header.
func (p *sfcicaPlan) findTR() {
	const longest = 60 // seconds; a header that says more is in another unit
	p.tr = make([]float64, len(p.Cohort.Scans))
	column, _ := p.Cohort.Column("tr")
	for i, image := range p.survey.images {
		given := p.Study.Section("data").Float("tr")
		if column != nil {
			if own, err := strconv.ParseFloat(column[i], 64); err == nil && own > 0 {
				given = own
			}
		}
		if p.tr[i] = cmp.Or(given, image.TR); p.tr[i] > longest {
			p.tr[i] = 0
		}
		file := p.Cohort.Scans[i].Bold
		switch {
		case !p.Values.Flag("clean") || image.err != nil:
		case p.tr[i] == 0:
			p.reportScan(i, sfcicaAbout(study.Warning, file, "its header gives no usable repetition time, so its time courses are not low-passed; set tr under [data]"))
		case given == 0 && p.tr[i] == 1:
			p.reportScan(i, sfcicaAbout(study.Note, file, "its header gives a repetition time of 1 s, which programs also write when they do not know it; if that is wrong, set tr under [data]"))
		}
	}
}

// scanBytes estimates what fitting the longest scan holds at once.
func (p *sfcicaPlan) scanBytes() int64 {
	volumes, voxels := 0, len(p.survey.mask.Voxels)
	for _, image := range p.survey.images {
		if image.err == nil {
			volumes = max(volumes, image.Volumes())
		}
	}
	series, maps, squares := 4*volumes*voxels, 4*len(p.networks)*voxels, 8*8*volumes*volumes
	return int64(series + maps + squares + 12*p.survey.mask.Grid.Len() + 24<<20)
}

// workers is how many scans are fitted at once. Each uses all cores for its
// products; several keep them busy while one reads, decomposes or compresses.
func (p *sfcicaPlan) workers() int {
	budget := min(3<<29, cmp.Or(machine.Memory(), math.MaxInt64)/4)
	return max(1, min(runtime.GOMAXPROCS(0), 4, len(p.Cohort.Scans), int(budget/p.scanBytes())))
}

func (p *sfcicaPlan) memory() int64 {
	n := len(p.networks)
	shared := int64(24*n*len(p.survey.mask.Voxels) + 8*n*n*len(p.Cohort.Scans)*(1+len(p.models)))
	// Go's collector lets the heap grow beyond what is in use.
	return (shared + int64(p.workers())*p.scanBytes()) * 7 / 4
}
