package docs

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html"
	"mime"
	"path"
	"strings"
	"unicode"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

const head = `<!DOCTYPE html>
<html lang="en-GB"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1"><title>Braid manual</title>
<style>
body { font: 16px/1.55 system-ui, Arial, sans-serif; color: #1d2430; background: #fff; margin: 0; }
nav { position: fixed; top: 0; bottom: 0; width: 14rem; padding: 1.5rem; background: #f3f5f8; overflow: auto; }
nav a { display: block; padding: .25rem 0; text-decoration: none; }
main { margin-left: 17rem; padding: 0 2.5rem; max-width: 52rem; }
section { padding: 1rem 0 3rem; border-bottom: 1px solid #d9dee6; }
a { color: #1f5fa8; } img { max-width: 100%; }
table { border-collapse: collapse; font-size: .9rem; } th, td { padding: .3rem .7rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e6eaf0; }
pre { background: #f3f5f8; padding: 1rem; overflow: auto; } code { font-size: .88em; }
@media (max-width: 800px), print { nav { position: static; width: auto; } main { margin: 0; } }
</style></head><body>
`

// HTML returns the whole manual as one page that needs no other file.
func HTML() ([]byte, error) {
	var menu, body bytes.Buffer
	markdown := goldmark.New(goldmark.WithExtensions(extension.Table))
	for _, page := range Pages() {
		source := []byte(page.Markdown)
		tree := markdown.Parser().Parse(text.NewReader(source))
		if err := makeSelfContained(tree, source, page.File); err != nil {
			return nil, fmt.Errorf("%s: %w", page.File, err)
		}
		fmt.Fprintf(&menu, "<a href=\"#%s\">%s</a>\n", anchor(page.File, ""), html.EscapeString(page.Title))
		fmt.Fprintf(&body, "<section id=\"%s\">\n", anchor(page.File, ""))
		if err := markdown.Renderer().Render(&body, source, tree); err != nil {
			return nil, err
		}
		body.WriteString("</section>\n")
	}
	return fmt.Appendf(nil, "%s<nav>%s</nav><main>%s</main></body></html>\n", head, &menu, &body), nil
}

// makeSelfContained inlines pictures and turns links between pages into anchors.
func makeSelfContained(tree ast.Node, source []byte, file string) error {
	return ast.Walk(tree, func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if !entering {
			return ast.WalkContinue, nil
		}
		switch n := node.(type) {
		case *ast.Heading:
			n.SetAttributeString("id", []byte(anchor(file, slug(string(n.Lines().Value(source))))))
		case *ast.Link:
			page, heading, _ := strings.Cut(string(n.Destination), "#")
			if page == "" {
				page = file
			}
			if !strings.Contains(page, "/") {
				n.Destination = []byte("#" + anchor(page, heading))
			}
		case *ast.Image:
			picture, err := Image(string(n.Destination))
			if err != nil {
				return ast.WalkStop, err
			}
			n.Destination = []byte("data:" + mime.TypeByExtension(path.Ext(string(n.Destination))) + ";base64," + base64.StdEncoding.EncodeToString(picture))
		}
		return ast.WalkContinue, nil
	})
}

func anchor(file, heading string) string {
	return strings.TrimSuffix(strings.TrimSuffix(file, ".md")+"--"+heading, "--")
}

// slug spells a heading as links to it do on a code host.
func slug(heading string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == ' ' || r == '-':
			return '-'
		case r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		default:
			return -1
		}
	}, heading)
}
