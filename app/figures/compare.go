package figures

import (
	"errors"
	"fmt"
	"slices"

	"github.com/braid/braid/app/internal/lists"
	"github.com/braid/braid/app/results"
	"github.com/braid/braid/render"
)

func init() { register("compare", describeCompare) }

// compareResults is what every kind of comparison has: its design.
type compareResults struct {
	folder *results.Folder
	// These are the cells of design.tsv. reference and level are "" for a slope.
	tested, variable, reference, level, subjects, df, adjusted string
	within                                                     bool
	observations                                               *results.Table
	q                                                          Slider
	models                                                     []*compareModel // none for connICA weights
}

func describeCompare(folder *results.Folder) (contents, error) {
	design, err := folder.Table("design.tsv")
	if err != nil {
		return contents{}, err
	}
	if len(design.Rows) != 1 {
		return contents{}, errors.New(folder.Path("design.tsv") + " should have one row. Restore it, or run the analysis again")
	}
	cell := func(column string) string { return design.Texts(column)[0] }
	c := &compareResults{
		folder: folder, tested: cell("tested"), variable: cell("variable"), reference: cell("reference"), level: cell("level"),
		subjects: cell("subjects"), df: cell("df"), adjusted: cell("adjusted_for"), within: cell("design") == "within subjects",
		q: Slider{
			Key: "q", Label: "False discovery rate", Min: 0.001, Max: 0.25, Step: 0.001, Default: folder.Run.Number("q"),
			Help: "Of the tests that survive, about this share are expected to be false. Report the level that you chose beforehand.",
		},
	}
	if c.observations, err = folder.Table("observations.tsv"); err != nil {
		return contents{}, err
	}
	made := contents{title: "Group comparison"}
	made.methods, made.references = c.methods()
	if c.tested == "connica" {
		err = c.addWeights(&made)
	} else {
		err = c.addModels(&made)
	}
	made.tables = append(made.tables, fileTable(folder, "design", "Design", "What was tested, on how many subjects, and what it was adjusted for."))
	return made, err
}

func (c *compareResults) addModels(made *contents) error {
	listed, err := c.folder.Table("models.tsv")
	if err != nil {
		return err
	}
	for i, name := range listed.Texts("model") {
		c.models = append(c.models, c.newModel(name, listed.Texts("folder")[i], i == 0))
	}
	made.figures = append(made.figures, c.summary())
	if c.tested == "sfcica" {
		c.addModelComparison(made)
	}
	for _, m := range c.models {
		made.figures, made.tables = append(made.figures, m.figures()...), append(made.tables, m.tables()...)
	}
	return nil
}

func (c *compareResults) isSlope() bool { return c.reference == "" }

// contrast is what a positive t means, for titles.
func (c *compareResults) contrast() string {
	if c.isSlope() {
		return "slope on " + c.variable
	}
	return c.level + " − " + c.reference
}

// model says how t was found, for captions.
func (c *compareResults) model() string {
	text := fmt.Sprintf("%s; %s subjects", c.contrast(), c.subjects)
	if c.within {
		text += ", each compared with themselves"
	}
	if c.adjusted != "" {
		text += "; adjusted for " + c.adjusted
	}
	return text
}

// groups returns the reference and the level, each with its number of subjects.
func (c *compareResults) groups() []string {
	var labels []string
	for _, group := range []string{c.reference, c.level} {
		others := slices.DeleteFunc(c.observations.Texts("value"), func(value string) bool { return value != group })
		labels = append(labels, fmt.Sprintf("%s (n = %d)", group, len(others)))
	}
	return labels
}

// column reads one measure of a file of observations x measures.
func (c *compareResults) column(name string, measure int) ([]float64, error) {
	stored, err := c.folder.Array(name)
	if err != nil {
		return nil, err
	}
	values := make([]float64, len(c.observations.Rows))
	for row := range values {
		values[row] = storedValue(stored, row*stored.Shape[1]+measure)
	}
	return values, nil
}

// split sorts observations into the reference and the level.
func (c *compareResults) split(values []float64) (byGroup [][]float64, subjects [][]string) {
	byGroup, subjects = make([][]float64, 2), make([][]string, 2)
	names := c.observations.Texts("subject")
	for row, value := range c.observations.Texts("value") {
		group := 0
		if value == c.level {
			group = 1
		}
		byGroup[group], subjects[group] = append(byGroup[group], values[row]), append(subjects[group], names[row])
	}
	return byGroup, subjects
}

// spread shows one measure by group, or against the variable, under its name and q.
func (c *compareResults) spread(values []float64, label, name string, q float64) render.Chart {
	if c.isSlope() {
		return render.Grid{Columns: 1, Panels: []render.Panel{{Title: name + " (" + stated("q", q) + ")", Chart: render.Scatter{
			X: render.Axis{Label: c.variable}, Y: render.Axis{Label: label},
			Series: []render.Points{{X: c.observations.Numbers("value"), Y: values, Labels: c.observations.Texts("subject"), Fit: true}},
		}}}}
	}
	violins := c.violins(label)
	c.addViolins(&violins, render.Category{Label: name, Note: stated("q", q)}, values)
	return violins
}

// violins has a series for the reference and one for the level, and no values yet.
func (c *compareResults) violins(label string) render.Violins {
	groups := c.groups()
	return render.Violins{Axis: render.Axis{Label: label},
		Series: []render.Samples{{Name: groups[0], Colour: render.Grey()}, {Name: groups[1], Colour: render.SeriesColour(0)}}}
}

func (c *compareResults) addViolins(violins *render.Violins, category render.Category, values []float64) {
	violins.Categories = append(violins.Categories, category)
	byGroup, subjects := c.split(values)
	for group := range violins.Series {
		series := &violins.Series[group]
		series.Values, series.Labels = append(series.Values, byGroup[group]), append(series.Labels, subjects[group])
	}
}

// spreadLegend says how to read spread.
func (c *compareResults) spreadLegend() string {
	legend := "Violins show subjects, with their mean and 5th and 95th percentiles."
	if c.isSlope() {
		legend = "The line is the least-squares fit to the points."
		if c.within {
			legend += " It ignores who is who; the test is within subjects."
		}
	}
	if c.adjusted != "" {
		legend += " The values shown are not adjusted for the covariates; the test is."
	}
	return legend
}

// compareTest is one row of results.
type compareTest struct{ estimate, low, high, effect, t, p, q, family float64 }

var compareTestColumns = [...]string{"estimate", "ci_low", "ci_high", "effect_size", "t", "p", "q", "p_fwe"}

func compareTestOf(value func(column int) float64) compareTest {
	return compareTest{value(0), value(1), value(2), value(3), value(4), value(5), value(6), value(7)}
}

func compareTestsIn(table *results.Table) []compareTest {
	var columns [len(compareTestColumns)][]float64
	for i, name := range compareTestColumns {
		columns[i] = table.Numbers(name)
	}
	tests := make([]compareTest, len(table.Rows))
	for row := range tests {
		tests[row] = compareTestOf(func(column int) float64 { return columns[column][row] })
	}
	return tests
}

func (c *compareResults) effectName() string {
	switch {
	case c.isSlope():
		return "partial r"
	case c.within:
		return "Cohen's d of the differences"
	}
	return "Cohen's d"
}

// spell gives a test as a paper would report it.
func (c *compareResults) spell(test compareTest) string {
	if !(test.p >= 0) {
		return "It could not be tested: it does not vary, or is not finite."
	}
	number := render.FormatNumber
	text := fmt.Sprintf("The estimate (%s) is %s, 95%% CI %s to %s; %s = %s; t(%s) = %s, %s, %s", c.model(), number(test.estimate), number(test.low), number(test.high),
		c.effectName(), number(test.effect), c.df, number(test.t), stated("p", test.p), stated("q", test.q))
	if test.family >= 0 {
		text += ", " + stated("family-wise p", test.family)
	}
	return text + "."
}

// compareSurvivors says in words how many tests survive.
func compareSurvivors(count, of int, noun string, q float64) string {
	if count == 0 {
		return fmt.Sprintf("Nothing survives correction for a false discovery rate of %.3g, among %s.", q, lists.Count(of, noun))
	}
	return fmt.Sprintf("%d of %s survive at a false discovery rate of q ≤ %.3g.", count, lists.Count(of, noun), q)
}
