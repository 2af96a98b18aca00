package discover

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/braid/braid/app/internal/lists"
)

// variant is one version of a cohort's scans: one role, atlas, measure and processing.
type variant struct {
	items    []*item
	subjects int
	shared   bool // it names no subject
}

func (v variant) first() *item { return v.items[0] }

// usual returns a scan of the commonest size.
func (v variant) usual() *item { return lists.Commonest(v.items, (*item).shorterSide) }

func (v variant) words() words {
	return wordsOf(withoutLabels(v.first().file.name) + " " + v.first().hint)
}

func (v variant) String() string {
	it := v.usual()
	if it.rows == 0 || it.role == boldRole {
		return fmt.Sprintf("%s (%s)", v.first().name(), lists.Count(len(v.items), "file"))
	}
	return fmt.Sprintf("%s (%d x %d, %s)", v.first().name(), it.rows, it.columns, lists.Count(len(v.items), "scan"))
}

// variantsOf returns the versions that the files hold in some roles.
func (p *planner) variantsOf(roles ...role) (variants []variant) {
	var items []*item
	for _, f := range p.files {
		for _, a := range f.arrays {
			if slices.Contains(roles, a.role) {
				items = append(items, &item{scanArray: a, file: f, tokens: tokenise(f.name, a.variable)})
			}
		}
	}
	for _, pool := range lists.GroupBy(items, func(it *item) string { return fmt.Sprint(it.role, it.dense, it.layers > 0) }) {
		if pool[0].role == boldRole {
			pool = p.withoutTemplates(pool)
		}
		named, nobodys := p.findSubjects(pool)
		for _, part := range splitVariants(named) {
			variants = append(variants, variant{items: part, subjects: len(lists.GroupBy(part, subjectOf))})
		}
		if len(named) > 0 {
			p.leave(nobodys, "its name has no subject, unlike the other scans'")
			continue
		}
		p.nameLoneSubject(nobodys)
		for _, part := range splitVariants(nobodys) {
			variants = append(variants, variant{items: part, subjects: 1, shared: true})
		}
	}
	return variants
}

func (p *planner) withoutTemplates(images []*item) []*item {
	doubtful := lists.Filter(images, func(it *item) bool { return it.doubtful })
	if len(doubtful) > 3 || len(doubtful) == len(images) && len(images) < 3 {
		return images
	}
	maps := lists.Filter(doubtful, func(it *item) bool { return isLoneMaps(it, images) })
	if len(maps) == len(images) {
		return images
	}
	p.loneMaps = lists.Map(maps, func(it *item) *file { return it.file })
	return lists.Filter(images, func(it *item) bool { return !slices.Contains(maps, it) })
}

// merit orders variants that cover about the same subjects.
func (v variant) merit() int {
	it, name := v.first(), v.words()
	merit := map[role]int{fcRole: 60, scRole: 60, seriesRole: 40, boldRole: 20}[it.role]
	for _, rule := range []struct {
		holds  bool
		points int
	}{
		{it.dense, -30},
		{it.doubtful && it.role != fcRole, -9},
		{it.role == scRole && it.values.likeLengths, -12},
		{it.role != seriesRole && name.hasAny(lesserWords), -8},
		{name.hasAny(preferredWords), 4},
		{it.role == fcRole && name.hasAny(fisherWords), -2},
		{it.layer > 0, 1},
	} {
		if rule.holds {
			merit += rule.points
		}
	}
	return merit
}

// choose asks which variant to use, unless all that are worth using hold the same data.
func (p *planner) choose(key, text string, variants []variant, fits func(variant) bool) variant {
	most := slices.MaxFunc(variants, func(a, b variant) int { return a.subjects - b.subjects }).subjects
	standing := func(v variant) int {
		points := v.merit()
		if fits(v) {
			points += 200
		}
		// A variant with few of the subjects is a trial or a stray; with fewer, an unfinished run.
		if 2*v.subjects > most {
			points += 1000
		}
		if 10*v.subjects > 9*most {
			points += 30
		}
		return points
	}
	slices.SortStableFunc(variants, func(a, b variant) int { return cmp.Or(standing(b)-standing(a), b.subjects-a.subjects) })
	best := variants[0]
	isCopy := func(v variant) bool {
		return v.subjects <= best.subjects && sameData(v.first().values, best.first().values)
	}
	// Series give the same matrices, and allow cleaning and surrogates too.
	if at := slices.IndexFunc(variants, func(v variant) bool {
		return v.first().role == seriesRole && len(v.items) >= len(best.items) && isCopy(v)
	}); at > 0 && best.first().role == fcRole {
		p.regions = best.usual().rows
		variants[0], variants[at] = variants[at], variants[0]
	}
	choices := variants[:1:1]
	for _, v := range variants[1:] {
		switch {
		case isCopy(v):
			p.leave(v.items, "the same scans as "+variants[0].first().name()+", in another form")
		case 2*v.subjects <= most && v.shared:
			p.leave(v.items, "its name has no subject, unlike the other scans'")
		case 2*v.subjects <= most:
			p.leave(v.items, "a version that few of the subjects have")
		case fits(best) && !fits(v) && v.first().isStructural():
			p.leave(v.items, "SC of another atlas than the functional data")
		case v.first().role == scRole && v.first().values.likeLengths && !best.first().values.likeLengths:
			p.leave(v.items, "its values look like fibre lengths, not connection strengths")
		default:
			choices = append(choices, v)
		}
	}
	chosen := choices[p.ask(key, text, lists.Map(choices, variant.String))]
	for _, v := range choices {
		p.leave(v.items, fmt.Sprintf("another version; those like %s were taken", chosen.first().name()))
	}
	if chosen.first() != variants[0].first() {
		p.regions = 0
	}
	return chosen
}

// sharesRegions reports whether a scan could have n regions.
func (it *item) sharesRegions(n int) bool { return it.rows == n || it.columns == n }
