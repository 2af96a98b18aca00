package figures

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/braid/braid/app/internal/plaintext"
	"github.com/braid/braid/render"
)

const (
	mostPanels  = 12
	tallestGrid = 240 // millimetres: the most that any preset allows
)

// Composition is a grid of a run's figures, with panel letters.
type Composition struct {
	Name    string   `json:"name"` // given by Compose
	Title   string   `json:"title"`
	Columns int      `json:"columns"` // 0 chooses
	Figures []string `json:"figures"` // by name, in reading order
}

// Compose saves a composition with the run and returns its figure. One that
// has a Name replaces the composition of that name.
func (s *Set) Compose(c Composition) (Figure, error) {
	if len(c.Figures) == 0 || len(c.Figures) > mostPanels {
		return Figure{}, fmt.Errorf("expected 1 to %d figures to compose, found %d", mostPanels, len(c.Figures))
	}
	for _, name := range c.Figures {
		if _, ok := named(s.own.figures, name); !ok {
			return Figure{}, fmt.Errorf("this run has no figure %q to compose", name)
		}
	}
	for n := 1; c.Name == ""; n++ {
		name := fmt.Sprintf("composed_%d", n)
		if _, taken := s.Figure(name); !taken {
			c.Name = name
		}
	}
	if c.Title == "" {
		c.Title = "Composed figure"
	}
	err := s.edit(func(e *edits) {
		if at := slices.IndexFunc(e.Compositions, func(old Composition) bool { return old.Name == c.Name }); at >= 0 {
			e.Compositions[at] = c
		} else {
			e.Compositions = append(e.Compositions, c)
		}
	})
	return s.composed(c), err
}

// RemoveComposition forgets a composition, but not the figures in it.
func (s *Set) RemoveComposition(name string) error {
	return s.edit(func(e *edits) {
		e.Compositions = slices.DeleteFunc(e.Compositions, func(c Composition) bool { return c.Name == name })
		delete(e.Styles, name)
	})
}

// Preview returns the figure that a composition would give, without saving it.
func (s *Set) Preview(c Composition) Figure { return s.composed(c) }

func (s *Set) composed(c Composition) Figure {
	var panels []Figure
	for _, name := range c.Figures {
		// A run that replaced the composed one may lack some of its figures.
		if panel, ok := named(s.own.figures, name); ok && len(panels) < mostPanels {
			panels = append(panels, panel)
		}
	}
	figure := panelled(Figure{
		Name: plaintext.FileName(c.Name), Title: c.Title, Group: "Your compositions",
		Help: "Figures that you put side by side. Each panel keeps the style that you gave it on its own.",
	}, c.Columns, panels, func(panel Figure, whole View) (View, *render.Style) {
		view := s.View(panel)
		view.Thresholds = whole.Thresholds
		if !panel.Follows {
			view.Selection = whole.Selection
		}
		if view.Style.NetworkOrder == nil && view.Style.NetworkColours == nil {
			view.Style.NetworkOrder, view.Style.NetworkColours = whole.Style.NetworkOrder, whole.Style.NetworkColours
		}
		return view, &view.Style
	})
	figure.Follows = false
	return figure
}

// multiPanel makes a method's ready figure from its single ones: a lettered
// grid of two columns with their captions and sliders. whole gives the name,
// title, group and help; its size follows from the panels' unless it has one.
func multiPanel(whole Figure, panels ...Figure) Figure {
	return panelled(whole, 2, panels, func(_ Figure, view View) (View, *render.Style) { return view, nil })
}

func panelled(whole Figure, columns int, panels []Figure, viewOf func(panel Figure, whole View) (View, *render.Style)) Figure {
	if columns <= 0 {
		columns = 2 + len(panels)/7
	}
	columns = max(1, min(columns, len(panels)))
	heights, total := rowHeights(panels, columns)
	if whole.WidthMM == 0 {
		whole.WidthMM, whole.HeightMM = twoColumns, min(max(total, 40), tallestGrid)
	}
	for _, panel := range panels {
		whole.Follows = whole.Follows || panel.Follows
		for _, slider := range panel.Sliders {
			if !slices.Contains(whole.Sliders, slider) {
				whole.Sliders = append(whole.Sliders, slider)
			}
		}
	}
	whole.draw = func(view View) (render.Chart, string, error) {
		if len(panels) == 0 {
			return render.Message{Text: "None of the composed figures is in this run."}, "No figure.", nil
		}
		grid := render.Grid{Columns: columns, Letters: true, Heights: heights}
		captions, errs := make([]string, len(panels)), make([]error, len(panels))
		for i, panel := range panels {
			own, style := viewOf(panel, view)
			chart, caption, err := panel.draw(own)
			grid.Panels = append(grid.Panels, render.Panel{Chart: chart, Title: panelTitle(panel, style), Style: style})
			if inner, ok := chart.(render.Grid); ok && inner.Letters {
				caption = nestLetters(caption, 'a'+rune(i))
			}
			captions[i], errs[i] = fmt.Sprintf("(%c) %s", 'a'+i, caption), err
		}
		return grid, strings.Join(captions, " "), errors.Join(errs...)
	}
	return whole
}

var panelLetter = regexp.MustCompile(`\([a-l]\)`)

// nestLetters turns (a) and (b) into (c1) and (c2), as a grid in panel c is lettered.
func nestLetters(caption string, outer rune) string {
	return panelLetter.ReplaceAllStringFunc(caption, func(letter string) string {
		return fmt.Sprintf("(%c%d)", outer, letter[1]-'a'+1)
	})
}

func panelTitle(panel Figure, style *render.Style) string {
	switch {
	case style != nil && style.HideTitle:
		return ""
	case style != nil && style.Title != "":
		return style.Title
	default:
		return panel.Title
	}
}

// rowHeights gives each row the height of its tallest panel at a cell's width.
func rowHeights(panels []Figure, columns int) (heights []float64, total float64) {
	const leastRow = 45
	for row := range slices.Chunk(panels, columns) {
		tallest := float64(leastRow)
		for _, panel := range row {
			tallest = max(tallest, panel.HeightMM*min(1, twoColumns/float64(columns)/panel.WidthMM))
		}
		heights, total = append(heights, tallest), total+tallest
	}
	return heights, total
}
