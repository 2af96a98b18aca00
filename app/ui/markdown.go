package ui

import (
	"bytes"
	"fmt"
	"image"
	_ "image/jpeg" // the manual's pictures
	_ "image/png"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	tables "github.com/yuin/goldmark/extension/ast"
	reading "github.com/yuin/goldmark/text"
	"github.com/yuin/goldmark/util"

	"github.com/braid/braid/docs"
	"github.com/braid/braid/widgets"
)

// markdown lays out a page of the manual. Fyne's own reader knows neither
// tables nor embedded pictures.
func markdown(source string, follow func(link string)) []fyne.CanvasObject {
	m := markup{source: []byte(source), follow: follow}
	return m.blocks(goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(reading.NewReader(m.source)))
}

type markup struct {
	source []byte
	follow func(link string)
}

func (m markup) blocks(parent ast.Node) (objects []fyne.CanvasObject) {
	for node := parent.FirstChild(); node != nil; node = node.NextSibling() {
		switch node := node.(type) {
		case *ast.Heading:
			heading := []func(string) *widgets.Text{widgets.Title, widgets.Heading, widgets.Strong}[min(node.Level, 3)-1]
			objects = append(objects, widgets.Pad(0, 4, heading(m.plain(node))))
		case *ast.FencedCodeBlock, *ast.CodeBlock:
			code := widget.NewLabelWithStyle(strings.TrimRight(string(node.Lines().Value(m.source)), "\n"), fyne.TextAlignLeading, fyne.TextStyle{Monospace: true})
			code.Wrapping = fyne.TextWrapBreak
			objects = append(objects, widgets.Band(code))
		case *ast.List:
			objects = append(objects, m.list(node))
		case *tables.Table:
			objects = append(objects, m.table(node))
		case *ast.Paragraph, *ast.TextBlock:
			objects = append(objects, m.inline(node, widgets.Paragraph))
		default:
			objects = append(objects, m.blocks(node)...)
		}
	}
	return objects
}

func (m markup) list(list *ast.List) fyne.CanvasObject {
	items := widgets.Column(4)
	for item := list.FirstChild(); item != nil; item = item.NextSibling() {
		mark := "•"
		if list.IsOrdered() {
			mark = fmt.Sprintf("%d.", list.Start+len(items.Objects))
		}
		items.Add(widgets.Row(0, widgets.Wide(26, widgets.Column(0, widgets.Paragraph(mark))), widgets.Stretch(widgets.Column(6, m.blocks(item)...))))
	}
	return items
}

func (m markup) table(table *tables.Table) fyne.CanvasObject {
	// A column's share of the width grows with its longest text, but less than in proportion.
	shares := make(shareLayout, len(table.Alignments))
	rows := widgets.Column(4)
	for row := table.FirstChild(); row != nil; row = row.NextSibling() {
		style, cells := widgets.Paragraph, container.New(shares)
		if row.Kind() == tables.KindTableHeader {
			style = widgets.Strong
		}
		for cell := row.FirstChild(); cell != nil && len(cells.Objects) < len(shares); cell = cell.NextSibling() {
			length := float32(len(m.plain(cell)))
			if cell.FirstChild() != nil && cell.FirstChild().Kind() == ast.KindImage {
				length = 60
			}
			shares[len(cells.Objects)] = max(shares[len(cells.Objects)], 4+min(length, 18+length/4))
			cells.Objects = append(cells.Objects, m.inline(cell, style))
		}
		rows.Objects = append(rows.Objects, cells, widget.NewSeparator())
	}
	return rows
}

// inline returns a paragraph, and then its pictures. Rich text is slow, so it is used only where needed.
func (m markup) inline(node ast.Node, style func(string) *widgets.Text) fyne.CanvasObject {
	var words fyne.CanvasObject = style(strings.TrimSpace(m.plain(node)))
	var segments []widget.RichTextSegment
	pictures, run := widgets.Column(6), ""
	add := func(segment widget.RichTextSegment) {
		if run != "" {
			segments, run = append(segments, &widget.TextSegment{Text: run, Style: widget.RichTextStyleInline}), ""
		}
		if segment != nil {
			segments = append(segments, segment)
		}
	}
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		text := m.plain(child)
		switch child := child.(type) {
		case *ast.Image:
			pictures.Add(manualPicture(string(child.Destination)))
		case *ast.CodeSpan:
			add(&widget.TextSegment{Text: text, Style: widget.RichTextStyleCodeInline})
		case *ast.Emphasis:
			add(&widget.TextSegment{Text: text, Style: map[bool]widget.RichTextStyle{true: widget.RichTextStyleEmphasis, false: widget.RichTextStyleStrong}[child.Level == 1]})
		case *ast.Link:
			if link := string(child.Destination); isPage(link) {
				add(&widget.HyperlinkSegment{Text: text, OnTapped: func() { m.follow(link) }})
			} else {
				run += text
			}
		default:
			run += text
		}
	}
	if segments != nil {
		add(nil)
		rich := widget.NewRichText(segments...)
		rich.Wrapping = fyne.TextWrapWord
		words = widgets.Pad(-theme.InnerPadding(), -theme.InnerPadding(), rich)
	}
	return widgets.Column(4, words, pictures)
}

func isPage(link string) bool { return strings.Contains(link, ".md") && !strings.Contains(link, "/") }

func (m markup) plain(node ast.Node) string {
	var words strings.Builder
	_ = ast.Walk(node, func(child ast.Node, entering bool) (ast.WalkStatus, error) {
		switch child := child.(type) {
		case *ast.Image:
			return ast.WalkSkipChildren, nil
		case *ast.AutoLink:
			if entering {
				words.Write(child.Label(m.source))
			}
		case *ast.Text:
			if value := child.Value(m.source); entering && child.IsRaw() {
				words.Write(value)
			} else if entering {
				words.Write(util.ResolveEntityNames(util.UnescapePunctuations(value)))
			}
			if entering && (child.SoftLineBreak() || child.HardLineBreak()) {
				words.WriteByte(' ')
			}
		}
		return ast.WalkContinue, nil
	})
	return words.String()
}

func manualPicture(name string) fyne.CanvasObject {
	content, _ := docs.Image(name)
	config, _, err := image.DecodeConfig(bytes.NewReader(content))
	if err != nil {
		return widgets.Hint("(This picture shows in the browser.)")
	}
	picture := canvas.NewImageFromResource(fyne.NewStaticResource(name, content))
	return container.New(pictureLayout{float32(config.Width), float32(config.Height)}, picture)
}

// pictureLayout shrinks a picture to the width there is.
type pictureLayout struct{ width, height float32 }

func (pictureLayout) MinSize(objects []fyne.CanvasObject) fyne.Size {
	return fyne.NewSize(20, objects[0].Size().Height)
}

func (l pictureLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	const tallest = 440
	shrink := min(1, size.Width/l.width, tallest/l.height)
	objects[0].Resize(fyne.NewSize(l.width*shrink, l.height*shrink))
}

// shareLayout sets objects side by side, each with its share of the width.
type shareLayout []float32

func (shareLayout) MinSize(objects []fyne.CanvasObject) (size fyne.Size) {
	for _, object := range objects {
		size.Height = max(size.Height, object.MinSize().Height)
	}
	return size
}

func (l shareLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) {
	const gap = 10
	var total, x float32
	for _, share := range l {
		total += share
	}
	for i, object := range objects {
		width := size.Width * l[i] / total
		object.Move(fyne.NewPos(x, 0))
		object.Resize(fyne.NewSize(max(0, width-gap), size.Height))
		x += width
	}
}
