package discover

import (
	"fmt"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/lists"
)

// variation says how the words of some scans' names vary.
type variation struct {
	items  int
	uses   map[string]int
	within map[string]bool // some subject has scans with the word and scans without
}

func vary(items []*item) variation {
	v := variation{len(items), map[string]int{}, map[string]bool{}}
	for _, own := range lists.GroupBy(items, subjectOf) {
		uses := map[string]int{}
		for _, it := range own {
			for _, key := range lists.Distinct(lists.Map(it.tokens, token.key)) {
				uses[key]++
			}
		}
		for key, count := range uses {
			v.uses[key] += count
			v.within[key] = v.within[key] || count < len(own)
		}
	}
	return v
}

func (v variation) varies(t token) bool { return v.uses[t.key()] < v.items }

// label joins those of an item's tokens that satisfy holds, each once.
func (it *item) label(holds func(token) bool) string {
	once := lists.GroupBy(lists.Filter(it.tokens, holds), token.key)
	return textOf(lists.Map(once, func(same []token) token { return same[0] }))
}

// reclass changes the class of the tokens that satisfy holds.
func reclass(items []*item, holds func(token) bool, to class) {
	for _, it := range items {
		for i, t := range it.tokens {
			if holds(t) {
				it.tokens[i].class = to
			}
		}
	}
}

// unexplained holds for the unknown words in which one subject's scans differ.
func (v variation) unexplained(t token) bool { return t.class == unknownToken && v.within[t.key()] }

// splitVariants parts scans by atlas, measure or processing.
func splitVariants(items []*item) [][]*item {
	var variants [][]*item
	whole := vary(items)
	for _, variant := range lists.GroupBy(items, func(it *item) string {
		return it.label(func(t token) bool { return t.class == variantToken && whole.within[t.key()] })
	}) {
		v := vary(variant)
		// One subject has one SC for a session, whatever the words; and no condition changes the regions.
		parts := lists.GroupBy(variant, func(it *item) string {
			return it.label(func(t token) bool {
				return v.unexplained(t) || t.class == fillerToken && v.within[t.key()] && (t.inArray || it.isStructural())
			})
		})
		first := variant[0]
		if first.isStructural() && !first.positional && crossed(parts) || differInRegions(parts) || differInVariable(parts) {
			variants = append(variants, parts...)
		} else {
			variants = append(variants, variant)
		}
	}
	return variants
}

func (it *item) isStructural() bool { return it.role == scRole || it.role == tractogramRole }

func differInRegions(parts [][]*item) bool {
	usual := lists.Map(parts, func(part []*item) *item { return lists.Commonest(part, (*item).shorterSide) })
	return crossed(parts) && slices.ContainsFunc(usual, func(it *item) bool {
		sameLength := max(it.rows, it.columns) == max(usual[0].rows, usual[0].columns)
		return it.role != boldRole && it.shorterSide() != usual[0].shorterSide() && (it.role != seriesRole || sameLength)
	})
}

// differInVariable reports whether the parts are arrays of the same files, of
// which one is to be chosen. Stacks of unequal depth are rather groups.
func differInVariable(parts [][]*item) bool {
	return len(parts) > 1 && parts[0][0].file == parts[1][0].file && parts[0][0].layers == parts[1][0].layers
}

func (it *item) shorterSide() int { return min(it.rows, it.columns) }

// crossed reports whether the parts share their subjects, as conditions do, and names do not.
func crossed(parts [][]*item) bool {
	subjects := len(lists.GroupBy(slices.Concat(parts...), subjectOf))
	shared := lists.Filter(parts, func(part []*item) bool { return 2*len(lists.GroupBy(part, subjectOf)) > subjects })
	return len(shared) > 1
}

// readLabels gives each scan of one variant its condition, session, run and
// group, and returns those that are neither strays nor copies.
func (p *planner) readLabels(items []*item, mayAsk bool) []*item {
	items = p.withoutStrays(items)
	items = p.explain(items, mayAsk)
	v := vary(items)
	isGroup := func(t token) bool {
		return v.varies(t) && (t.class == groupToken || t.class == unknownToken && !v.within[t.key()])
	}
	repeated := slices.ContainsFunc(items, func(it *item) bool {
		return slices.ContainsFunc(it.tokens, func(t token) bool { return t.class == groupToken && v.within[t.key()] })
	})
	for _, it := range items {
		it.condition = it.conditionIn(v)
		it.session = it.label(func(t token) bool { return t.class == sessionToken })
		it.run = it.label(func(t token) bool { return t.class == runToken && v.varies(t) })
		it.group = it.label(isGroup)
	}
	// patients/01 and controls/01 are two people.
	for _, it := range items {
		if own := it.label(func(t token) bool { return t.class == groupToken && v.varies(t) }); repeated && own != "" {
			it.subject = own + "_" + it.subject
		}
	}
	settleGroups(items)
	return p.withoutCopies(items)
}

// conditionIn names a condition by the words that vary, or else by what BIDS or a known word says.
func (it *item) conditionIn(v variation) string {
	name := it.label(func(t token) bool { return t.class == conditionToken && v.varies(t) })
	if name == "" {
		name = it.label(func(t token) bool { return t.class == conditionToken && t.key() != "task" && t.key() != "rs" })
	}
	return strings.ReplaceAll(name, "task-", "")
}

// withoutStrays drops "s01 copy.csv" beside s01.csv, and "test_1.csv" among subjects.
func (p *planner) withoutStrays(items []*item) []*item {
	v := vary(items)
	odd := func(it *item) string {
		return it.label(func(t token) bool { return t.class == unknownToken && v.varies(t) })
	}
	plain := lists.Filter(items, func(it *item) bool { return odd(it) == "" })
	if 3*len(plain) < 2*len(items) {
		return items
	}
	known, shapes := map[string]bool{}, map[string]bool{}
	shape := func(it *item) string { return fmt.Sprint(Pattern(it.subject), len(it.subject)) }
	for _, it := range plain {
		known[it.subject], shapes[shape(it)] = true, true
	}
	stray := map[*item]bool{}
	subjects := len(known)
	for _, alike := range lists.GroupBy(items, odd) {
		for _, it := range alike {
			rare := odd(it) != "" && len(alike) <= max(1, subjects/4)
			stray[it] = rare && !it.positional && (known[it.subject] || !shapes[shape(it)] && len(alike) == 1)
		}
	}
	p.leave(lists.Filter(items, func(it *item) bool { return stray[it] }), "its name does not follow the pattern of the other scans")
	return lists.Filter(items, func(it *item) bool { return !stray[it] })
}

// explain decides what the unknown words mean in which one subject's scans differ.
func (p *planner) explain(items []*item, mayAsk bool) []*item {
	v := vary(items)
	labelOf := func(it *item) string { return it.label(v.unexplained) }
	parts := lists.GroupBy(items, labelOf)
	if len(parts) < 2 {
		return items
	}
	isDate := func(t token) bool { return t.class == unknownToken && date.MatchString(t.text) }
	if slices.ContainsFunc(items[0].tokens, isDate) {
		reclass(items, isDate, sessionToken)
		return p.explain(items, mayAsk)
	}
	const mostLevels = 12
	if !crossed(parts) && (len(parts) > mostLevels || !hasDigit(items[0].subject)) && 2*len(parts) > len(items) {
		// The words are the rest of the ID, as in john_smith and john_doe.
		rest := func(t token) bool { return t.class == unknownToken && v.varies(t) }
		for _, it := range items {
			it.subject = strings.TrimSuffix(it.subject+"_"+it.label(rest), "_")
		}
		reclass(items, rest, fillerToken)
		return items
	}
	names := lists.Map(parts, func(part []*item) string { return labelOf(part[0]) })
	meanings := []meaning{{"conditions of the same people", conditionToken}, {"groups of different people", groupToken}, {"runs, to be averaged", runToken}}
	if !crossed(parts) || items[0].positional && len(parts[0]) != len(parts[1]) {
		meanings[0], meanings[1] = meanings[1], meanings[0]
	}
	choices := lists.Map(meanings, func(m meaning) string { return m.text })
	for _, name := range names[:min(len(names), mostLevels)] {
		choices = append(choices, "versions: use only "+orPlain(name))
	}
	// Beside plainly named files, those with a word added are likelier to be leftovers.
	offered := slices.Clone(choices)
	if plain := slices.Index(choices, "versions: use only "+orPlain("")); plain >= 0 && crossed(parts) {
		offered = slices.Insert(slices.Delete(offered, plain, plain+1), 0, choices[plain])
	}
	answer := max(0, slices.Index(offered, p.answers["labels"]))
	if mayAsk {
		answer = p.ask("labels", fmt.Sprintf("File names differ by %s. What are these?", lists.Name(names, 6, orPlain)), offered)
	}
	answer = slices.Index(choices, offered[answer])
	if answer < len(meanings) {
		reclass(items, v.unexplained, meanings[answer].class)
		return items
	}
	p.leave(items, "another version of the same scan")
	return parts[answer-len(meanings)]
}

type meaning struct {
	text  string
	class class
}

func orPlain(label string) string {
	if label == "" {
		return "(nothing)"
	}
	return label
}

// settleGroups drops labels that nearly every subject has to themselves, and
// finds groups in IDs such as pat01 and con01.
func settleGroups(items []*item) {
	subjects := lists.GroupBy(items, subjectOf)
	plausible := func(label func(*item) string) bool {
		groups := lists.GroupBy(subjects, func(own []*item) string { return label(own[0]) })
		named := len(lists.Filter(groups, func(group [][]*item) bool { return label(group[0][0]) != "" }))
		known := lists.All(groups, func(group [][]*item) bool { return wordsOf(label(group[0][0])).hasAny(groupWords) })
		return named > 1 && (known || 2*len(groups) <= len(subjects))
	}
	label := func(*item) string { return "" }
	prefix := func(it *item) string {
		if bare := strings.TrimPrefix(it.subject, "sub-"); !it.positional && hasDigit(bare) && len(piece.FindAllString(bare, -1)) == 2 {
			return idPrefix.FindString(bare)
		}
		return ""
	}
	if own := func(it *item) string { return it.group }; plausible(own) {
		label = own
	} else if plausible(prefix) {
		label = prefix
	}
	for _, it := range items {
		it.group = label(it)
	}
}

// withoutCopies keeps one file for each scan, preferring a binary format's full precision.
func (p *planner) withoutCopies(items []*item) []*item {
	worth := func(it *item) int {
		_, extension := cutExtension(it.file.base())
		return slices.Index([]string{".mat", ".npz", ".npy"}, extension)
	}
	copies := lists.GroupBy(items, func(it *item) [4]string { return [4]string{it.subject, it.condition, it.session, it.run} })
	return lists.Map(copies, func(same []*item) *item {
		p.leave(same, "another file of the same scan was taken")
		return slices.MaxFunc(same, func(a, b *item) int { return worth(a) - worth(b) })
	})
}
