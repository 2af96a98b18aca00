package render

import "image/color"

// Matrix is a connectivity matrix, sorted by network.
type Matrix struct {
	Regions Regions
	// Values holds n x n numbers by rows, or the n(n-1)/2 edges of the upper
	// triangle, which are mirrored.
	Values []float64
	Scale  Scale
	// Marked, if not nil, is indexed like Values and picks cells to mark, such
	// as those that survive correction. MarkLabel explains the mark.
	Marked    []bool
	MarkLabel string
	// Lower, if not nil, fills the triangle below the diagonal and has its own
	// colour bar. Values then fills only the triangle above.
	Lower *Triangle
	// ByNetwork draws a mask: cells that are neither 0 nor NaN take their
	// network's colour within a network, and grey between networks.
	ByNetwork bool
	// Blocks says that each row is a whole network, named by Regions.Names.
	Blocks bool
}

// Triangle is the lower half of a split [Matrix], with fields like the matrix's.
type Triangle struct {
	Values []float64
	Scale  Scale
	Marked []bool
}

// Axis describes a numeric axis.
type Axis struct {
	Label string
	// Min and Max fix the ends; nil takes them from the data.
	Min, Max   *float64
	Integer    bool // ticks only at whole numbers
	References []Reference
}

// Reference is a dashed line across a plot at one value of an axis. The legend
// explains it if it has a label.
type Reference struct {
	Value float64
	Label string
}

// Category is one place on a categorical axis: a condition, region or block.
type Category struct {
	Label string
	// Note is a few characters written beyond the marks, such as "p = 0.01".
	Note string
	// Network, if set, colours the marks of a chart that has a single series.
	Network string
	// Selection is what a click selects, and what lights the category.
	Selection Selection
}

// Violins shows distributions by category: each with its mean and its 5th and
// 95th percentiles, and its points when they are few.
type Violins struct {
	Categories    []Category
	CategoryLabel string
	Series        []Samples // several are drawn side by side, with a legend
	Axis          Axis
	// Boxes draws box plots unless the style's view says otherwise: median,
	// quartiles, and whiskers to the 5th and 95th percentiles.
	Boxes bool
	// Horizontal lays the violins on their side even if labels do not need it.
	Horizontal bool
}

// Samples is one series of [Violins].
type Samples struct {
	Name   string
	Colour color.Color // nil takes the next of the palette
	Values [][]float64 // by category
	Labels [][]string  // optional names of the values, such as subjects, for hovering
}

// Bars shows values by category. They turn horizontal if their labels need it;
// hundreds of them lose their labels and stand over a strip of networks.
type Bars struct {
	Categories    []Category
	CategoryLabel string
	Series        []Heights // several are drawn side by side, with a legend
	Axis          Axis
	// ByNetwork sorts the categories by network, in the style's order.
	ByNetwork bool
}

// Heights is one series of [Bars].
type Heights struct {
	Name      string
	Colour    color.Color // nil takes the next of the palette
	Values    []float64   // by category
	Low, High []float64   // optional ends of error bars
}

// Lines shows curves.
type Lines struct {
	X, Y   Axis
	Series []Line
}

// Line is one series of [Lines]. NaN breaks it.
type Line struct {
	Name   string
	Colour color.Color // nil takes the next of the palette
	X, Y   []float64   // a nil X counts from 1
	Points bool        // draw a dot at each value
	Dashed bool
}

// Histogram shows distributions over shared bins, one over another.
type Histogram struct {
	X, Y   Axis
	Series []Counts
	// Edges bounds the bins, in rising order; nil chooses them from the values.
	Edges []float64
}

// Counts is one series of a [Histogram].
type Counts struct {
	Name    string
	Colour  color.Color // nil takes the next of the palette
	Values  []float64   // to be counted; or
	Heights []float64   // one for each bin of Edges
}

// Scatter shows points.
type Scatter struct {
	X, Y   Axis
	Series []Points
	// Diagonal draws the line y = x and gives both axes one range.
	Diagonal bool
}

// Points is one series of a [Scatter].
type Points struct {
	Name   string
	Colour color.Color // nil takes Network's colour, or the next of the palette
	// Network says that all the points belong to one network.
	Network    string
	X, Y       []float64
	Labels     []string    // optional, for hovering
	Selections []Selection // optional
	ShowLabels bool        // write each label beside its point, where there is room
	Fit        bool        // draw the least-squares line
}

// Message stands in for a figure that has nothing to show, and says why.
type Message struct {
	Text string
}

// Table is a small table of text. Columns of numbers are set flush right.
type Table struct {
	Header []string
	Rows   [][]string
}

// Grid lays panels out in rows. A panel may itself be a Grid. A legend or
// colour bar that all panels would repeat is drawn once.
type Grid struct {
	Columns int // 0 chooses the number that suits the page
	Panels  []Panel
	Letters bool // a, b, c... in bold
	// Widths and Heights are the relative sizes of columns and rows; nil is equal.
	Widths, Heights []float64
}

// Panel is one cell of a [Grid].
type Panel struct {
	Chart Chart // nil leaves the cell empty, without a letter
	Title string
	Span  int // columns taken; 0 is 1
	// Style, if not nil, replaces the page's, all but its font size.
	Style *Style
}
