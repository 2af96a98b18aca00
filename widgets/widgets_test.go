package widgets

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
)

func show(t testing.TB, content fyne.CanvasObject, width, height float32) fyne.Window {
	test.NewTempApp(t).Settings().SetTheme(Theme{})
	window := test.NewTempWindow(t, content)
	window.SetPadded(false)
	window.Resize(fyne.NewSize(width, height))
	return window
}

func press(target fyne.Focusable, keys ...fyne.KeyName) {
	for _, key := range keys {
		target.TypedKey(&fyne.KeyEvent{Name: key})
	}
}

func TestWrappingLosesNothingAndFits(t *testing.T) {
	show(t, Stretch(), 10, 10)
	random, font, letters := rand.New(rand.NewPCG(1, 1)), face{size: 13}, []rune("iWé/−m")
	for range 40 {
		var words []string
		for range 1 + random.IntN(12) {
			word := make([]rune, 1+random.IntN(1+random.IntN(60)))
			for i := range word {
				word[i] = letters[random.IntN(len(letters))]
			}
			words = append(words, string(word))
		}
		width := 40 + 300*random.Float32()
		lines := font.wrap(strings.Join(words, " "), width, 0)
		if got := strings.ReplaceAll(strings.Join(lines, ""), " ", ""); got != strings.Join(words, "") {
			t.Fatalf("%q became %q", words, lines)
		}
		for _, line := range append(lines, font.wrap(strings.Join(words, " "), width, 2)...) {
			if font.width(line) > width+1 {
				t.Fatalf("%q is wider than %g", line, width)
			}
		}
	}
}

func TestColumnGivesWrappedTextItsHeight(t *testing.T) {
	long, next := Paragraph(strings.Repeat("several words ", 20)), Paragraph("next")
	show(t, container.NewVScroll(Column(5, long, Hint(""), next)), 200, 600)
	line := long.face().height()
	if long.Size().Height < 8*line || next.Position().Y != long.Size().Height+5 {
		t.Errorf("the text is %v, and the next starts at %v", long.Size(), next.Position())
	}
}

func TestFocusScrollsIntoView(t *testing.T) {
	far := NewButton("far", nil, func() {})
	scroll := container.NewVScroll(Column(0, Tall(2000, Stretch()), far))
	show(t, scroll, 200, 200).Canvas().Focus(far)
	if top := far.Position().Y - scroll.Offset.Y; top < 0 || top+far.Size().Height > 200 {
		t.Errorf("the focused button is at %g of 200", top)
	}
}

func TestSelectTellsEqualNamesApart(t *testing.T) {
	chosen := -1
	s := NewSelect([]string{"run", "run", ""}, 0, func(i int) { chosen = i })
	show(t, s, 200, 40)
	for want := 1; want < 3; want++ {
		if press(s, fyne.KeyRight); chosen != want {
			t.Errorf("chose %d, want %d", chosen, want)
		}
	}
}

func TestListSkipsHeadings(t *testing.T) {
	var picked []int
	list := NewList(func(i int) { picked = append(picked, i) })
	show(t, list, 200, 200)
	list.SetItems([]Item{{"A", true}, {"a", false}, {"B", true}, {"b", false}})
	press(list, fyne.KeyDown, fyne.KeyDown, fyne.KeyDown, fyne.KeyUp, fyne.KeyUp)
	if !slices.Equal(picked, []int{1, 3, 1}) {
		t.Errorf("picked %v", picked)
	}
}

func TestTableSortsNumbersAndKeepsRowIdentity(t *testing.T) {
	cells := []string{"10", "NaN", "-2", "1e-3", "", "9"}
	ticked, edited := map[int]bool{}, -1
	table := NewTable()
	show(t, table, 300, 300)
	table.SetRows(Rows{
		Columns: []string{"tick", "p"}, Count: len(cells), Cell: func(row, _ int) string { return cells[row] },
		Ticked: func(row int) bool { return ticked[row] }, OnTick: func(row int, on bool) { ticked[row] = on },
		OnEdit: func(row, _ int) { edited = row },
	})
	press(table, fyne.KeyDown, fyne.KeyRight)
	for _, want := range [][]int{{2, 3, 5, 0, 1, 4}, {0, 5, 3, 2, 1, 4}, {0, 1, 2, 3, 4, 5}, {2, 3, 5, 0, 1, 4}} {
		if press(table, fyne.KeyS); !slices.Equal(table.order, want) || table.SelectedRow() != 0 {
			t.Fatalf("order %v with row %d selected, want %v with row 0", table.order, table.SelectedRow(), want)
		}
	}
	press(table, fyne.KeyHome, fyne.KeySpace, fyne.KeyDown, fyne.KeyReturn)
	if len(ticked) != 1 || !ticked[2] || edited != 3 {
		t.Errorf("ticked %v and edited %d, want rows 2 and 3", ticked, edited)
	}
}

func TestNoClickFallsBetweenRows(t *testing.T) {
	table, picked := NewTable(), -1
	list := NewList(func(i int) { picked = i })
	window := show(t, Row(0, Stretch(table), Stretch(list)), 400, 300)
	table.SetRows(Rows{Columns: []string{"a"}, Count: 5, Cell: func(int, int) string { return "x" }})
	list.SetItems(make([]Item, 6))
	for y := float32(40); y < 120; y++ {
		table.at.Row, picked = -1, -1
		test.TapCanvas(window.Canvas(), fyne.NewPos(20, y))
		test.TapCanvas(window.Canvas(), fyne.NewPos(300, y))
		if table.SelectedRow() < 0 || picked < 0 {
			t.Errorf("a click at %g selects row %d and item %d", y, table.SelectedRow(), picked)
		}
	}
}

func TestTableReadsOnlyWhatIsInView(t *testing.T) {
	read := 0
	table := NewTable()
	show(t, table, 300, 300)
	table.SetRows(Rows{Columns: []string{"a", "b"}, Count: 100_000, Cell: func(int, int) string { read++; return "x" }})
	press(table, fyne.KeyEnd)
	if table.SelectedRow() != 99_999 || read > 2000 {
		t.Errorf("row %d is selected after reading %d cells", table.SelectedRow(), read)
	}
}

// The ratio is that of WCAG 2, level AA.
func TestTextHasContrastInBothThemes(t *testing.T) {
	for _, variant := range []fyne.ThemeVariant{theme.VariantLight, theme.VariantDark} {
		luminance := func(name fyne.ThemeColorName) (sum float64) {
			r, g, b, _ := Theme{}.Color(name, variant).RGBA()
			for i, channel := range []uint32{r, g, b} {
				sum += []float64{0.2126, 0.7152, 0.0722}[i] * math.Pow((float64(channel)/0xffff+0.055)/1.055, 2.4)
			}
			return sum + 0.05
		}
		for tone := Plain; tone <= Bad; tone++ {
			for _, ground := range []fyne.ThemeColorName{theme.ColorNameBackground, surfaceColour, theme.ColorNameHeaderBackground} {
				a, b := luminance(tone.colourName()), luminance(ground)
				if ratio := max(a, b) / min(a, b); ratio < 4.5 {
					t.Errorf("variant %d: %s on %s has a contrast of %.1f", variant, tone.colourName(), ground, ratio)
				}
			}
		}
	}
}
