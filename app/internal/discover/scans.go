package discover

import (
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/subject"
)

var roleNames = map[role]string{
	fcRole: "FC matrices", seriesRole: "time series", boldRole: "BOLD images", scRole: "SC matrices", tractogramRole: "tractograms",
}

// takeScans fills the rows with functional data, and pairs each with its SC.
func (p *planner) takeScans() {
	functional, structural := p.variantsOf(fcRole, seriesRole, boldRole), p.variantsOf(scRole, tractogramRole)
	if len(functional) == 0 {
		functional, structural = lists.Filter(structural, func(v variant) bool { return v.first().role == scRole }), nil
	}
	if len(functional) == 0 {
		return
	}
	hasSC := func(v variant) bool {
		return slices.ContainsFunc(structural, func(sc variant) bool { return sc.first().role == scRole && v.usual().sharesRegions(sc.usual().rows) })
	}
	chosen := p.choose("scans", "The scans come in several versions. Which is to be analysed?", functional, hasSC)
	p.scans = p.readLabels(chosen.items, true)
	slices.SortStableFunc(p.scans, func(a, b *item) int {
		if a.layer > 0 && b.layer > 0 {
			return 0
		}
		return naturally(a.subject, b.subject)
	})
	p.nameStackedSubjects()
	p.fillRows()
	p.settleValues(chosen)
	p.takeStructure(structural)
	p.settleRegionCount()
}

func (p *planner) fillRows() {
	first := p.scans[0]
	p.Rows = lists.Map(p.scans, func(*item) map[string]string { return map[string]string{} })
	add := func(name string, value func(*item) string) {
		p.addColumn(name, func(row int) string { return value(p.scans[row]) })
	}
	add("subject", subjectOf)
	conditions := p.conditions()
	p.addColumn("condition", func(row int) string { return conditions[row] })
	add(string(first.role), func(it *item) string {
		p.used[it.file] = true
		return it.cell()
	})
	groups := lists.Distinct(lists.Map(p.scans, func(it *item) string { return it.group }))
	p.groupColumn = "group"
	if known := slices.ContainsFunc(groups, func(g string) bool { return wordsOf(g).hasAny(groupWords) }); !known &&
		(len(groups) > 4 || wordsOf(first.file.name).hasAny(vocabularyOf("rois site"))) {
		p.groupColumn = "site"
	}
	add(p.groupColumn, func(it *item) string { return it.group })
	if len(lists.GroupBy(p.scans, func(it *item) string { return it.session })) > 1 {
		add("session", func(it *item) string { return it.session })
	}
	add("run", func(it *item) string { return it.run })
	p.say("%s of %s: %s such as %s.", lists.Count(len(p.scans), "scan"), lists.Count(len(lists.GroupBy(p.scans, subjectOf)), "subject"), roleNames[first.role], first.name())
	if first.role == scRole {
		p.say("No FC matrices, time series or BOLD images were found; every method needs them.")
	}
	for _, name := range []string{"condition", p.groupColumn, "run"} {
		if levels := lists.Distinct(lists.Given(p.column(name))); len(levels) > 1 {
			p.say("%s%ss, from the names: %s.", strings.ToUpper(name[:1]), name[1:], lists.Some(levels, 12))
		}
	}
}

// conditions returns each scan's condition, with whatever else must keep scans apart.
func (p *planner) conditions() []string {
	tasks := len(lists.GroupBy(p.scans, func(it *item) string { return it.condition }))
	sessions := p.sessionsApart()
	runsApart := p.scans[0].role == boldRole && slices.ContainsFunc(p.scans, func(it *item) bool { return it.run != "" })
	conditions := lists.Map(p.scans, func(it *item) string {
		parts := []string{it.condition, sessions[it], ""}
		if tasks == 1 && sessions != nil {
			parts[0] = ""
		}
		if runsApart {
			parts[2] = it.run
		}
		return strings.Join(lists.Given(parts), "_")
	})
	if len(lists.Given(conditions)) > 0 {
		for i, condition := range conditions {
			if condition == "" {
				conditions[i] = "unnamed"
			}
		}
	}
	return conditions
}

// sessionsApart names each scan's session, or returns nil if sessions need not be told apart.
func (p *planner) sessionsApart() map[*item]string {
	sessionOf := func(it *item) string { return it.session }
	scans := lists.GroupBy(p.scans, func(it *item) [2]string { return [2]string{it.subject, it.condition} })
	if !slices.ContainsFunc(scans, func(same []*item) bool { return len(lists.GroupBy(same, sessionOf)) > 1 }) {
		return nil
	}
	if p.scans[0].role != boldRole && p.ask("sessions", "Subjects have several sessions. What is to be done with them?", []string{"keep them apart, as conditions", "average them"}) == 1 {
		return nil
	}
	subjects := lists.GroupBy(p.scans, subjectOf)
	// Dates differ from one subject to the next, so they are counted instead.
	dated := !crossed(lists.GroupBy(p.scans, sessionOf)) && len(lists.GroupBy(p.scans, sessionOf)) > len(subjects)
	names := map[*item]string{}
	for _, own := range subjects {
		order := slices.SortedFunc(slices.Values(lists.Distinct(lists.Map(own, sessionOf))), naturally)
		for _, it := range own {
			if names[it] = it.session; dated {
				names[it] = fmt.Sprint("session", slices.Index(order, it.session)+1)
			}
		}
	}
	return names
}

// settleValues sets what the names and the first files say about the numbers.
func (p *planner) settleValues(v variant) {
	first := v.first()
	name := wordsOf(withoutLabels(first.file.base()))
	if variable := wordsOf(first.hint); first.hint != "" {
		name = append(name, variable...)
	}
	saysZ := name.hasAny(vocabularyOf("fisher fisherz zfc")) || first.hint == "Z" || strings.HasPrefix(first.hint, "fnc_corrs")
	if first.role == fcRole && saysZ && !first.values.likeR {
		p.set("data", "fc_values", "fisher_z")
		p.say("FC is taken as Fisher z, as its name says.")
	}
	if _, extension := cutExtension(first.file.base()); extension == ".1d" && first.role == seriesRole {
		p.set("data", "time_axis", "rows")
	}
	if first.values.byColumn {
		p.set("data", "edge_order", "by_column")
	}
}

func (p *planner) takeStructure(variants []variant) {
	first := lists.Commonest(p.scans, (*item).shorterSide)
	if first.role != boldRole {
		for _, v := range lists.Filter(variants, func(v variant) bool { return v.first().role == tractogramRole }) {
			p.leave(v.items, "a tractogram, from which SC is counted only for BOLD images; give SC as a matrix")
		}
		variants = lists.Filter(variants, func(v variant) bool { return v.first().role == scRole })
	}
	variants = p.asShared(variants)
	if len(variants) == 0 {
		return
	}
	regions := p.regions
	chosen := p.choose("sc", "SC comes in several versions. Which is to be used?", variants, func(v variant) bool { return first.sharesRegions(v.usual().rows) })
	p.regions = regions
	structures := p.readLabels(chosen.items, false)
	partners := p.pair(structures, chosen.shared)
	column := string(chosen.first().role)
	p.leave(structures, "SC of a subject, or a session, that has no functional scan")
	p.addColumn(column, func(row int) string {
		if partners[row] == nil {
			return ""
		}
		p.used[partners[row].file] = true
		return partners[row].cell()
	})
	paired := lists.Filter(partners, func(it *item) bool { return it != nil })
	switch {
	case len(paired) == 0:
		p.say("None of the subjects of the %s (%s) matches a scan's (%s); fill in the %s column by hand.", roleNames[chosen.first().role], structures[0].subject, first.subject, column)
		return
	case chosen.shared:
		p.say("SC: %s, for every scan.", paired[0].name())
	default:
		p.say("SC for %d of the %d scans: %s such as %s.", len(paired), len(p.scans), roleNames[paired[0].role], paired[0].name())
	}
	if n := chosen.usual().rows; first.role != boldRole && first.sharesRegions(n) {
		p.regions = n
	}
	if paired[0].values.likeWeights && first.role != boldRole {
		p.set("data", "sc_values", "as_is")
		p.say("SC holds weights, not streamline counts, and is used as it is.")
	}
}

// asShared offers SC that is named for no subject as the whole cohort's, if it is only a few files.
func (p *planner) asShared(variants []variant) (offered []variant) {
	const few = 5
	subjects := lists.Distinct(lists.Map(p.scans, subjectOf))
	for _, v := range variants {
		ids := lists.Distinct(lists.Map(v.items, subjectOf))
		matched, _ := subject.Match(subjects, ids)
		numbered := !v.shared && lists.All(ids, hasDigit) || slices.ContainsFunc(v.first().tokens, func(t token) bool {
			return isNumbered(t) && Pattern(t.text) == Pattern(subjects[0]) && len(t.text) == len(subjects[0])
		})
		if v.first().positional || v.first().file.personal || len(v.items) > few || len(subjects) > 1 && (len(matched) > 0 || numbered) {
			v.shared = false
			offered = append(offered, v)
			continue
		}
		for _, it := range largestFirst(v.items) {
			offered = append(offered, variant{items: []*item{it}, subjects: 1, shared: true})
		}
	}
	return offered
}

// pair returns each scan's SC, or nil: the subject's, from the same session and condition if there are several.
func (p *planner) pair(structures []*item, shared bool) []*item {
	if shared {
		return slices.Repeat(structures[:1], len(p.scans))
	}
	bySubject := map[string][]*item{}
	for _, it := range structures {
		bySubject[it.subject] = append(bySubject[it.subject], it)
	}
	ours, theirs := lists.Distinct(lists.Map(p.scans, subjectOf)), lists.Distinct(lists.Map(structures, subjectOf))
	matched, _ := subject.Match(ours, theirs)
	if byPlace := p.scans[0].positional || structures[0].positional; byPlace && len(matched) < len(ours) {
		clear(matched)
		if len(ours) == len(theirs) {
			p.say("FC and SC are paired in order, since a stack has no IDs; check that in the table.")
			for i, id := range ours {
				matched[id] = theirs[i]
			}
		}
	}
	return lists.Map(p.scans, func(scan *item) *item {
		own := bySubject[matched[scan.subject]]
		for _, label := range []func(*item) string{func(it *item) string { return it.session }, func(it *item) string { return it.condition }} {
			if same := lists.Filter(own, func(it *item) bool { return subject.Key(label(it)) == subject.Key(label(scan)) }); same != nil {
				own = same
			}
		}
		if own == nil {
			return nil
		}
		return own[0]
	})
}

// settleRegionCount also says which way round series are, if only a file that is left out shows it.
func (p *planner) settleRegionCount() {
	usual := lists.Commonest(p.scans, (*item).shorterSide)
	switch {
	case usual.role == boldRole || usual.dense:
		p.regions = 0
	case usual.role != seriesRole:
		p.regions = usual.rows
	case p.regions != 0 && !slices.Contains(p.Columns, "sc") && usual.rows != usual.columns:
		p.set("data", "time_axis", map[bool]string{true: "rows", false: "columns"}[usual.columns == p.regions])
	}
}
