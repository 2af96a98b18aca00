package widgets

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Rows is what a [Table] shows. Rows and columns are numbered as they are here,
// however the table is sorted. Only Columns, Count and Cell are required.
type Rows struct {
	Columns []string
	Count   int
	Cell    func(row, column int) string
	// Shown shortens a cell for the eye; sorting still goes by Cell.
	Shown func(column int, cell string) string
	Tone  func(row int) Tone
	// Ticked makes the first column one of tick boxes.
	Ticked func(row int) bool

	OnSelect func(row int)
	OnTick   func(row int, ticked bool)
	// OnEdit is called for Enter, or a second click on a cell.
	OnEdit func(row, column int)
}

// Table shows any number of rows, of which only those in view cost anything.
// A click on a heading, or the S key, sorts; the arrow keys select; Space ticks.
type Table struct {
	widget.Table
	rows       Rows
	order      []int // the row at each place
	numeric    []bool
	sorted     int // column, or -1
	descending bool
	at         widget.TableCellID // place and column; the place is -1 if none
	focused    bool
	landed     bool // the last tap hit a cell
	renderer   fyne.WidgetRenderer
}

const rowHeight = 21

// NewTable returns an empty table.
func NewTable() *Table {
	t := &Table{sorted: -1, at: widget.TableCellID{Row: -1}}
	t.ShowHeaderRow, t.HideSeparators = true, true
	t.Length = func() (int, int) { return len(t.order), len(t.numeric) }
	t.CreateCell = func() fyne.CanvasObject { return newCell(rowHeight) }
	t.UpdateCell = func(id widget.TableCellID, object fyne.CanvasObject) { object.(*cell).show(t.look(id)) }
	t.CreateHeader = func() fyne.CanvasObject {
		h := &heading{table: t}
		h.height = rowHeight + 4
		h.ExtendBaseWidget(h)
		return h
	}
	t.UpdateHeader = func(id widget.TableCellID, object fyne.CanvasObject) { object.(*heading).name(id.Col) }
	t.OnSelected = t.clicked
	t.ExtendBaseWidget(t)
	return t
}

// CreateRenderer implements fyne.Widget. Fyne drops the renderer of what has been
// hidden for a minute, and a new one would not know how far the table is scrolled.
func (t *Table) CreateRenderer() fyne.WidgetRenderer {
	if t.renderer == nil {
		t.renderer = t.Table.CreateRenderer()
	}
	return t.renderer
}

// Tapped implements fyne.Tappable, also for the gaps between cells, which Fyne ignores.
func (t *Table) Tapped(event *fyne.PointEvent) {
	gap := theme.Padding()
	t.landed = false
	takeFocus(t)
	for _, shift := range []fyne.Delta{{}, {DY: -gap}, {DX: -gap}, {DX: -gap, DY: -gap}} {
		if t.Table.Tapped(&fyne.PointEvent{Position: event.Position.Add(shift)}); t.landed {
			return
		}
	}
}

// SetRows replaces the content. While the columns stay the same, so do the
// sorting and the selected row.
func (t *Table) SetRows(rows Rows) {
	selected, same := t.SelectedRow(), slices.Equal(rows.Columns, t.rows.Columns) && rows.Count == t.rows.Count
	t.rows = rows
	if !same {
		t.order, t.numeric, t.sorted, t.at, selected = nil, nil, -1, widget.TableCellID{Row: -1}, -1
		t.ScrollToOffset(fyne.Position{})
		t.numeric = t.measure()
	}
	t.arrange(selected)
}

// SelectedRow returns the selected row, or -1.
func (t *Table) SelectedRow() int {
	if t.at.Row < 0 || t.at.Row >= len(t.order) {
		return -1
	}
	return t.order[t.at.Row]
}

// SelectRow selects a row as a click would.
func (t *Table) SelectRow(row int) {
	t.moveTo(widget.TableCellID{Row: slices.Index(t.order, row), Col: t.at.Col})
}

func (t *Table) text(row, column int) string {
	text := t.rows.Cell(row, column)
	if t.rows.Shown != nil {
		return t.rows.Shown(column, text)
	}
	return text
}

func (t *Table) ticks(column int) bool { return column == 0 && t.rows.Ticked != nil }

// measure sets the columns' widths from a sample of rows, and says which hold numbers.
func (t *Table) measure() []bool {
	// A prime stride does not fall in step with rows that repeat, as conditions do.
	const sample, stride, widest = 40, 100_003, 320
	numeric := make([]bool, len(t.rows.Columns))
	plain, bold := face{size: theme.TextSize()}, face{theme.TextSize(), fyne.TextStyle{Bold: true}}
	for column, name := range t.rows.Columns {
		width, numbers, words := bold.width(name+" ↓"), 0, 0
		for i := 0; i < min(sample, t.rows.Count) && !t.ticks(column); i++ {
			row := i * stride % t.rows.Count
			width = max(width, plain.width(t.text(row, column))+8)
			if cell := t.rows.Cell(row, column); isNumber(cell) {
				numbers++
			} else if cell != "" {
				words++
			}
		}
		numeric[column] = numbers > words
		t.SetColumnWidth(column, min(width, widest)+12)
	}
	return numeric
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil
}

func (t *Table) look(id widget.TableCellID) cellLook {
	if id.Row >= len(t.order) || id.Col >= len(t.numeric) {
		return cellLook{}
	}
	row := t.order[id.Row]
	look := cellLook{right: t.numeric[id.Col], outlined: t.focused && id == t.at}
	switch {
	case id.Row == t.at.Row:
		look.ground = theme.ColorNameSelection
	case id.Row%2 == 1:
		look.ground = theme.ColorNameBackground
	}
	if t.rows.Tone != nil {
		look.tone = t.rows.Tone(row)
	}
	switch {
	case !t.ticks(id.Col):
		look.text = t.text(row, id.Col)
	case t.rows.Ticked(row):
		look.icon = theme.NewPrimaryThemedResource(theme.CheckButtonCheckedIcon())
	default:
		look.icon = theme.NewDisabledResource(theme.CheckButtonIcon())
	}
	return look
}

// sortBy goes from ascending to descending, and then back to the rows' own order.
func (t *Table) sortBy(column int) {
	switch {
	case t.sorted != column:
		t.sorted, t.descending = column, false
	case !t.descending:
		t.descending = true
	default:
		t.sorted = -1
	}
	t.arrange(t.SelectedRow())
}

func (t *Table) arrange(selected int) {
	t.order = make([]int, t.rows.Count)
	for i := range t.order {
		t.order[i] = i
	}
	if t.sorted >= 0 {
		slices.SortFunc(t.order, t.comparison())
	}
	t.at.Row = slices.Index(t.order, selected)
	t.Refresh()
}

// comparison puts numbers first, then words, and in either direction missing values last.
func (t *Table) comparison() func(a, b int) int {
	type key struct {
		kind   int
		number float64
		text   string
	}
	keys := make([]key, t.rows.Count)
	for row := range keys {
		if t.ticks(t.sorted) {
			keys[row].text = strconv.FormatBool(!t.rows.Ticked(row))
			continue
		}
		text := t.rows.Cell(row, t.sorted)
		switch number, err := strconv.ParseFloat(text, 64); {
		case text == "" || err == nil && math.IsNaN(number):
			keys[row] = key{kind: 2}
		case err != nil:
			keys[row] = key{kind: 1, text: strings.ToLower(text)}
		default:
			keys[row] = key{number: number}
		}
	}
	sign := 1
	if t.descending {
		sign = -1
	}
	return func(a, b int) int {
		x, y := &keys[a], &keys[b]
		return cmp.Or(x.kind-y.kind, sign*cmp.Compare(x.number, y.number), sign*strings.Compare(x.text, y.text), a-b)
	}
}

func (t *Table) clicked(id widget.TableCellID) {
	// The cells draw the selection; with Fyne's own cleared, every click arrives here.
	t.UnselectAll()
	again := id == t.at
	t.landed = true
	t.moveTo(id)
	switch {
	case t.ticks(id.Col):
		t.tick()
	case again:
		t.edit()
	}
}

func (t *Table) moveTo(id widget.TableCellID) {
	if len(t.order) == 0 {
		return
	}
	id.Row, id.Col = max(0, min(id.Row, len(t.order)-1)), max(0, min(id.Col, len(t.numeric)-1))
	moved := id.Row != t.at.Row
	if t.at = id; t.Size().Height > 2*rowHeight {
		t.ScrollTo(id)
	}
	t.Refresh()
	if moved && t.rows.OnSelect != nil {
		t.rows.OnSelect(t.order[id.Row])
	}
}

func (t *Table) tick() {
	if row := t.SelectedRow(); row >= 0 && t.rows.OnTick != nil {
		t.rows.OnTick(row, !t.rows.Ticked(row))
		t.Refresh()
	}
}

func (t *Table) edit() {
	if row := t.SelectedRow(); row >= 0 && t.rows.OnEdit != nil && !t.ticks(t.at.Col) {
		t.rows.OnEdit(row, t.at.Col)
	}
}

// FocusGained implements fyne.Focusable.
func (t *Table) FocusGained() { t.focused = true; t.Refresh() }

// FocusLost implements fyne.Focusable.
func (t *Table) FocusLost() { t.focused = false; t.Refresh() }

// TypedKey implements fyne.Focusable.
func (t *Table) TypedKey(key *fyne.KeyEvent) {
	page := int(t.Size().Height / (rowHeight + theme.Padding()))
	steps := map[fyne.KeyName][2]int{
		fyne.KeyUp: {-1, 0}, fyne.KeyDown: {1, 0}, fyne.KeyLeft: {0, -1}, fyne.KeyRight: {0, 1},
		fyne.KeyPageUp: {-page, 0}, fyne.KeyPageDown: {page, 0}, fyne.KeyHome: {-len(t.order), 0}, fyne.KeyEnd: {len(t.order), 0},
	}
	switch step, moves := steps[key.Name]; {
	case moves:
		t.moveTo(widget.TableCellID{Row: t.at.Row + step[0], Col: t.at.Col + step[1]})
	case key.Name == fyne.KeySpace:
		t.tick()
	case isEnter(key):
		t.edit()
	case key.Name == fyne.KeyS && len(t.numeric) > 0:
		t.sortBy(t.at.Col)
	default:
		passUp(t, key)
	}
}

type heading struct {
	cell
	table  *Table
	column int
}

func (h *heading) name(column int) {
	t := h.table
	if h.column = column; column < 0 || column >= len(t.numeric) {
		return
	}
	text := t.rows.Columns[column]
	if t.sorted == column {
		text += map[bool]string{false: " ↑", true: " ↓"}[t.descending]
	}
	h.show(cellLook{text: text, bold: true, right: t.numeric[column], ground: theme.ColorNameInputBackground})
}

func (h *heading) Tapped(*fyne.PointEvent) {
	if h.column >= 0 && h.column < len(h.table.numeric) {
		h.table.sortBy(h.column)
	}
}
