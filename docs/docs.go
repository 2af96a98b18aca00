// Package docs embeds the manual, so that the window can show it offline.
package docs

import (
	"bytes"
	"embed"
	"path"
	"regexp"
	"strings"
)

//go:embed *.md images
var files embed.FS

const contents = "README.md"

// Page is one page of the manual.
type Page struct {
	Title    string
	File     string // as other pages link to it
	Markdown string
}

var pageLink = regexp.MustCompile(`\]\(([a-z-]+\.md)\)`)

// Pages returns the table of contents, then the pages in the order it lists them.
func Pages() []Page {
	pages := []Page{}
	index, _ := files.ReadFile(contents) // embedded
	names := []string{contents}
	for _, link := range pageLink.FindAllSubmatch(index, -1) {
		names = append(names, string(link[1]))
	}
	for _, name := range names {
		if text, err := files.ReadFile(name); err == nil {
			heading, _, _ := bytes.Cut(text, []byte("\n"))
			pages = append(pages, Page{Title: strings.TrimSpace(strings.TrimPrefix(string(heading), "# ")), File: name, Markdown: string(text)})
		}
	}
	return pages
}

// Image returns a picture, named as a page names it.
func Image(name string) ([]byte, error) { return files.ReadFile(path.Join("images", path.Base(name))) }
