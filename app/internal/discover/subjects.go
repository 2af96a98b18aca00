package discover

import (
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/internal/subject"
)

// item is one scan of a file, and what its name says.
type item struct {
	*scanArray
	file   *file
	layer  int     // from 1; 0 unless it comes from a stack
	tokens []token // those that are not its subject

	subject string
	// positional says that the subject is only a place in a stack.
	positional                     bool
	condition, session, run, group string
}

// cell returns the path for the scans table.
func (it *item) cell() string {
	pick := it.variable
	if it.layer > 0 {
		pick += fmt.Sprintf("[%d]", it.layer)
	}
	if pick == "" {
		return it.file.path
	}
	return it.file.path + "#" + pick
}

func (it *item) name() string { return it.file.name + strings.TrimPrefix(it.cell(), it.file.path) }

func subjectOf(it *item) string { return it.subject }

// slot is a place in a path where the subject might stand. It returns the
// tokens that stand there, which are neighbours, or nil.
type slot func(tokens []token) []token

func nth(at int, holds func(token) bool) slot {
	return func(tokens []token) []token {
		found := lists.Filter(tokens, holds)
		if i := (at + len(found)) % max(1, len(found)); at < len(found) && -at <= len(found) {
			return found[i : i+1]
		}
		return nil
	}
}

func isNumbered(t token) bool {
	return (t.class == unknownToken || t.class == subjectToken) && hasDigit(t.text)
}

func slots() []slot {
	widest := func(tokens []token) []token {
		if found := lists.Filter(tokens, isNumbered); found != nil {
			return []token{slices.MaxFunc(found, func(a, b token) int { return cmp.Compare(likeID(a.text), likeID(b.text)) })}
		}
		return nil
	}
	var all []slot
	for _, at := range []int{0, -1, 1, -2, 2} {
		all = append(all, nth(at, isNumbered))
	}
	all = append(all, widest)
	for depth := range 4 {
		all = append(all, func(tokens []token) []token {
			folder := lists.Filter(tokens, func(t token) bool { return t.segment == depth && !t.inName && !t.inArray })
			if lists.All(folder, func(t token) bool { return t.class == unknownToken && !hasDigit(t.text) }) {
				return folder
			}
			return nil
		})
	}
	for _, at := range []int{0, -1, 1, -2} {
		all = append(all, nth(at, func(t token) bool { return t.class == unknownToken && (t.inName || t.inArray) && !hasDigit(t.text) }))
	}
	return all
}

var (
	date     = regexp.MustCompile(`^(19|20)\d\d[01]\d[0-3]\d$`)
	idPrefix = regexp.MustCompile(`^\pL+`)
)

// likeID weighs how much a text looks like a subject's ID.
func likeID(text string) float64 {
	count := len(strings.Join(digits.FindAllString(text, -1), ""))
	weight := []float64{0.1, 1, 3, 5, 6, 7}[min(count, 5)]
	switch prefix := strings.ToLower(idPrefix.FindString(text)); {
	case date.MatchString(text):
		return 0.3
	case count > 0 && (prefix == "s" || prefix == "p" || prefix == "id" || groupWords[prefix] || prefixClasses[prefix] == subjectToken):
		return 3 * weight
	}
	return weight
}

func textOf(tokens []token) string {
	return strings.Join(lists.Map(tokens, func(t token) string { return t.text }), "_")
}

// bestSlot returns the place that is called a subject, or else the one with the
// most values that look like IDs; nil if no place varies.
func bestSlot(items []*item) slot {
	named := nth(0, func(t token) bool { return t.class == subjectToken })
	outright := lists.Filter(items, func(it *item) bool { return named(it.tokens) != nil })
	numbered := lists.Filter(items, func(it *item) bool { return slices.ContainsFunc(it.tokens, isNumbered) })
	if len(outright) > 0 && 5*len(outright) >= 4*len(numbered) {
		return named
	}
	var best slot
	highest := 0.0
	for _, candidate := range slots() {
		values := lists.Distinct(lists.Given(lists.Map(items, func(it *item) string { return textOf(candidate(it.tokens)) })))
		score := 0.0
		for _, value := range values {
			score += likeID(value)
		}
		if len(values) > 1 && score > highest {
			best, highest = candidate, score
		}
	}
	return best
}

// findSubjects names the subject of each of some arrays of one role, and opens
// stacks. It returns nobody's arrays apart: a group's mean, or all if none varies.
func (p *planner) findSubjects(items []*item) (named, nobodys []*item) {
	markAtlasSizes(items)
	isAverage := func(it *item) bool {
		return !it.file.personal && slices.ContainsFunc(it.tokens, func(t token) bool { return (t.inName || t.inArray) && averageWords[t.key()] })
	}
	if averages := lists.Filter(items, isAverage); 2*len(averages) < len(items) {
		nobodys, items = averages, lists.Filter(items, func(it *item) bool { return !isAverage(it) })
	}
	place := bestSlot(items)
	if items[0].layers > 0 && !stackIsOneSubject(items, place) {
		return openStacks(items), nobodys
	}
	for _, it := range items {
		var found []token
		if place != nil {
			found = place(it.tokens)
		}
		if found == nil {
			nobodys = append(nobodys, it)
			continue
		}
		it.takeSubject(found)
		named = append(named, it.layersAsConditions()...)
	}
	completeNames(named)
	return named, nobodys
}

// completeNames makes john_doe of doe, where the other word is nearly as personal.
func completeNames(items []*item) {
	v := vary(items)
	isName := func(t token) bool {
		return t.class == unknownToken && t.inName && !hasDigit(t.text) && v.varies(t) && !v.within[t.key()]
	}
	words := lists.Distinct(lists.Map(items, func(it *item) string { return it.label(isName) }))
	if slices.ContainsFunc(items, func(it *item) bool { return hasDigit(it.subject) }) || 2*len(words) <= len(lists.GroupBy(items, subjectOf)) {
		return
	}
	for _, it := range items {
		parts := lists.Given([]string{it.subject, it.label(isName)})
		slices.SortFunc(parts, func(a, b string) int { return strings.LastIndex(it.file.name, a) - strings.LastIndex(it.file.name, b) })
		it.subject = strings.Join(parts, "_")
	}
	reclass(items, isName, fillerToken)
}

// takeSubject also removes the ID where the path repeats it.
func (it *item) takeSubject(found []token) {
	it.subject = textOf(found)
	key := subject.Key(it.subject)
	it.tokens = lists.Filter(it.tokens, func(t token) bool {
		if t.segment == found[0].segment {
			at := slices.Index(found, t)
			if at >= 0 {
				found[at].text = ""
			}
			return at < 0
		}
		return t.text != it.subject && (t.class != subjectToken && len(t.text) < 3 || subject.Key(t.text) != key)
	})
}

// stackIsOneSubject tells a stack for each subject from stacks of subjects.
func stackIsOneSubject(stacks []*item, place slot) bool {
	const manyFiles = 5
	if place == nil {
		return false
	}
	ids := lists.Distinct(lists.Given(lists.Map(stacks, func(it *item) string { return textOf(place(it.tokens)) })))
	return stacks[0].file.personal || lists.All(ids, func(id string) bool { return likeID(id) >= 3 }) || lists.All(ids, hasDigit) && (len(ids) >= manyFiles || len(ids) > stacks[0].layers)
}

func (it *item) atLayer(layer int) *item {
	one := *it
	one.layer, one.tokens = layer, slices.Clone(it.tokens)
	return &one
}

func (it *item) layersAsConditions() []*item {
	if it.layers == 0 {
		return []*item{it}
	}
	items := make([]*item, it.layers)
	for i := range items {
		items[i] = it.atLayer(i + 1)
		items[i].tokens = append(items[i].tokens, token{text: fmt.Sprint("condition", i+1), class: conditionToken})
	}
	return items
}

func openStacks(stacks []*item) (items []*item) {
	width := 2
	for _, stack := range stacks {
		width = max(width, len(strconv.Itoa(stack.layers)))
	}
	for _, stack := range stacks {
		inner := max(1, stack.inner)
		for i := range stack.layers {
			it := stack.atLayer(i + 1)
			it.subject, it.positional = fmt.Sprintf("subject%0*d", width, i/inner+1), true
			if ids := stack.file.ids; len(ids) == stack.layers && ids[i] != "" {
				it.subject, it.positional = ids[i], false
			}
			if inner > 1 {
				it.tokens = append(it.tokens, token{text: fmt.Sprint("session", i%inner+1), class: sessionToken})
			}
			items = append(items, it)
		}
	}
	return items
}

// nameLoneSubject names the one person, or group, that arrays without IDs belong to.
func (p *planner) nameLoneSubject(items []*item) {
	name := filepath.Base(p.Root)
	if numbered := lists.Filter(items[0].tokens, isNumbered); numbered != nil {
		name = numbered[0].text
	}
	for _, it := range items {
		it.subject = name
	}
}
