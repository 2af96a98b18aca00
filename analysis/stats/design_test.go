package stats

import (
	"slices"
	"strings"
	"testing"
)

// column reads space-separated values, with - for a missing one.
func column(name, values string) Column {
	c := Column{Name: name}
	for value := range strings.FieldsSeq(values) {
		c.Values = append(c.Values, strings.Trim(value, "-"))
	}
	return c
}

func TestDesignsNameWhatIsWrong(t *testing.T) {
	people, twice := strings.Fields("a b c d e f g h"), strings.Fields("a b c d a b c d")
	group, age := column("group", "x x x x y y y y"), column("age", "31 45 27 52 38 29 61 44")
	groups := func(covariates ...Column) Model { return Model{people, group, "x", "y", covariates} }
	for _, c := range []struct {
		model   Model
		gravity Gravity
		says    string
	}{
		{Model{people, column("group", "x x x x x x y y"), "x", "y", nil}, Fatal, "Too few subjects have group = y: expected at least 3, found 2"},
		{Model{strings.Fields("a b c d e e e e"), group, "x", "y", nil}, Fatal, "group = y: expected at least 3, found 1"},
		{groups(), Caution, "Only 4 subjects have group = x"},
		{groups(column("age", "31 - 27 52 38 29 - 44")), Fatal, "age is missing for b, g"},
		{groups(column("age", "31 4o 27 52 38 29 61 44")), Fatal, `age: expected a number, found "4o" for b`},
		{groups(age, column("site", "P P P P Q Q Q Q")), Fatal, "site is confounded with group"},
		{groups(age, column("dose", "0 0 0 1 9 8 9 9")), Caution, "dose is nearly confounded with group"},
		{groups(age, column("later", "31 45 27 52 39 30 62 45")), Fatal, "age, later together are confounded with group"},
		{groups(age, column("months", "372 540 324 624 456 348 732 528")), Fatal, "months says nothing that age does not"},
		{groups(column("sex", "M M M M M M M M")), Fatal, "sex is M for everyone"},
		{groups(column("name", "A B C D E F G H")), Fatal, "name is text with 8 different values"},
		{groups(group), Fatal, "group is both the variable tested and a covariate"},
		{groups(age, column("site", "P Q R S T U P Q")), Fatal, "8 cannot support group and the covariates age, site"},
		{Model{people, column("score", "1 2 3 high 5 6 7 8"), "", "", nil}, Fatal, `score: expected a number, found "high" for d`},
		{Model{people, column("score", "1 2 3 - 5 6 7 8"), "", "", nil}, Caution, "score is missing for d"},
		{Model{twice, group, "x", "y", []Column{column("age", "31 45 27 52 31 45 27 52")}}, Aside, "age never changes within a subject"},
		{Model{twice, group, "x", "y", []Column{column("order", "1 1 1 1 2 2 2 2")}}, Fatal, "order is confounded with group"},
		{Model{strings.Fields("a b c d a b c e"), group, "x", "y", nil}, Caution, "having one value only: d, e"},
		{Model{strings.Fields("a b c d a f g h"), age, "", "", nil}, Aside, "1 of 7 subjects; each subject's mean is used"},
	} {
		design, remarks := c.model.Design()
		if !slices.ContainsFunc(remarks, func(r Remark) bool { return r.Gravity == c.gravity && strings.Contains(r.Text, c.says) }) {
			t.Errorf("no remark of gravity %d says %q: %v", c.gravity, c.says, remarks)
		}
		if (design == nil) != (c.gravity == Fatal) {
			t.Errorf("%q: the design is %v", c.says, design)
		}
	}
}
