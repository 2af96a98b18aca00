package device

import (
	"bytes"
	"fmt"
	"image"
	"image/color"
	"image/draw"
	"image/png"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"codeberg.org/go-pdf/fpdf"
	"gonum.org/v1/plot/vg"

	"github.com/braid/braid/render/internal/typeface"
)

// PDF is the [Device] for one-page PDF files with their fonts embedded. Paths
// are written as raw operators, because fpdf rounds them to a hundredth of a point.
type PDF struct {
	file        *fpdf.Fpdf
	height      float64
	alpha       uint8
	faces       map[*typeface.Face]bool
	imageWidths map[int]bool
}

// NewPDF starts a page.
func NewPDF(page vg.Point, title string) *PDF {
	file := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: float64(page.X), Ht: float64(page.Y)}})
	file.SetCatalogSort(true)
	// fpdf must write dates; fixed ones keep the bytes the same.
	epoch := time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)
	file.SetCreationDate(epoch)
	file.SetModificationDate(epoch)
	file.SetCreator("Braid", false)
	if title != "" {
		file.SetTitle(printable(typeface.Sans(false), title), true)
	}
	file.SetAutoPageBreak(false, 0)
	file.AddPage()
	file.RawWriteStr(fmt.Sprintf("0 J 0 j %d M", mitreLimit))
	return &PDF{file: file, height: float64(page.Y), alpha: 255, faces: map[*typeface.Face]bool{}, imageWidths: map[int]bool{}}
}

func (p *PDF) setAlpha(alpha uint8) {
	if alpha != p.alpha {
		p.alpha = alpha
		p.file.SetAlpha(float64(alpha)/255, "Normal")
	}
}

// colour sets the opacity and returns the operands of a colour operator.
func (p *PDF) colour(c color.NRGBA) []byte {
	p.setAlpha(c.A)
	return appendNumbers(nil, float64(c.R)/255, float64(c.G)/255, float64(c.B)/255)
}

func appendPath(text []byte, path []Segment) []byte {
	for _, segment := range path {
		for _, point := range segment.points[:pointCounts[segment.op]] {
			text = appendNumbers(text, point.X, point.Y)
		}
		text = append(text, "mlch"[segment.op], '\n')
	}
	return text
}

// Fill implements [Device].
func (p *PDF) Fill(path []Segment, colour color.NRGBA) {
	p.file.RawWriteStr(fmt.Sprintf("%srg %sf", p.colour(colour), appendPath(nil, path)))
}

// Stroke implements [Device].
func (p *PDF) Stroke(path []Segment, colour color.NRGBA, width float64, dashes []float64) {
	p.file.RawWriteStr(fmt.Sprintf("%sRG %s w [%s] 0 d %sS", p.colour(colour), numbers(width), numbers(dashes...), appendPath(nil, path)))
}

// Dot implements [Device].
func (p *PDF) Dot(centre Point, radius float64, colour color.NRGBA) {
	pen := NewPen(p)
	pen.origin, pen.colour = centre, colour
	pen.Fill(vg.Path{{Type: vg.ArcComp, Radius: vg.Length(radius), Angle: 2 * math.Pi}})
}

// fpdf names an embedded font "utf8" + its family in lower case, which no
// editor recognises. So each family gets a placeholder as long as the proper
// name of a subset, and Finish swaps them without moving any byte.
func fontNames(face *typeface.Face) (family, proper string) {
	proper = "BRAIDS+" + face.Name
	return strings.ToLower(face.Name) + "sub", proper
}

func printable(face *typeface.Face, text string) string {
	return strings.Map(func(r rune) rune {
		if face.Glyph(r).Missing {
			return typeface.Box
		}
		return r
	}, text)
}

// Text implements [Device].
func (p *PDF) Text(label Label) {
	face := typeface.Sans(label.Bold)
	family, _ := fontNames(face)
	if !p.faces[face] {
		p.faces[face] = true
		// fpdf writes into the font's bytes while it makes the subset.
		p.file.AddUTF8FontFromBytes(family, "", bytes.Clone(face.TTF))
	}
	p.file.SetFont(family, "", label.Size)
	sin, cos := math.Sincos(label.Angle)
	p.file.RawWriteStr(fmt.Sprintf("%srg q %s cm", p.colour(label.Colour), numbers(cos, sin, -sin, cos, label.Origin.X, label.Origin.Y)))
	start := 0
	for i, r := range label.Text {
		if end := i + utf8.RuneLen(r); end == len(label.Text) || face.Glyph(r).Respaced {
			p.file.Text(label.Size*face.Width(label.Text[:start]), p.height, printable(face, label.Text[start:end]))
			start = end
		}
	}
	p.file.RawWriteStr("Q")
}

// Image implements [Device]. Viewers do not smooth an image of print resolution,
// which sharp ones have.
func (p *PDF) Image(area vg.Rectangle, img image.Image, _ bool) {
	// fpdf orders images by width, and those of one width by chance. So each is
	// padded to a width of its own, and the padding is clipped away.
	size := img.Bounds().Size()
	width := size.X
	for p.imageWidths[width] {
		width++
	}
	p.imageWidths[width] = true
	padded := image.NewRGBA(image.Rect(0, 0, width, size.Y))
	draw.Draw(padded, padded.Rect, img, img.Bounds().Min, draw.Src)
	for x := size.X; x < width; x++ {
		draw.Draw(padded, image.Rect(x, 0, x+1, size.Y), padded, image.Pt(size.X-1, 0), draw.Src)
	}
	var encoded bytes.Buffer
	p.file.SetError(png.Encode(&encoded, padded))
	name, options := strconv.Itoa(width), fpdf.ImageOptions{ImageType: "png", AllowNegativePosition: true}
	p.file.RegisterImageOptionsReader(name, options, &encoded)

	x, y, w, h := float64(area.Min.X), float64(area.Min.Y), float64(area.Size().X), float64(area.Size().Y)
	p.setAlpha(255)
	p.file.RawWriteStr(fmt.Sprintf("q %s re W n", numbers(x, y, w, h)))
	p.file.ImageOptions(name, x, p.height-y-h, w*float64(width)/float64(size.X), h, false, options, 0, "")
	p.file.RawWriteStr("Q")
}

// Finish writes the file.
func (p *PDF) Finish(w io.Writer) error {
	var file bytes.Buffer
	if err := p.file.Output(&file); err != nil {
		return err
	}
	data := file.Bytes()
	for face := range p.faces {
		family, proper := fontNames(face)
		data = bytes.ReplaceAll(data, []byte("/utf8"+family+"\n"), []byte("/"+proper+"\n"))
	}
	_, err := w.Write(data)
	return err
}
