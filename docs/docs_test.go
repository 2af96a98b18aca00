package docs

import (
	"io/fs"
	"os"
	"regexp"
	"strings"
	"testing"
)

func TestEveryPageIsListedAndEveryLinkLeadsSomewhere(t *testing.T) {
	if onDisk, _ := fs.Glob(files, "*.md"); len(onDisk) != len(Pages()) {
		t.Errorf("the contents lead to %d of the pages %q", len(Pages()), onDisk)
	}
	page, err := HTML()
	if err != nil {
		t.Fatal(err)
	}
	for _, link := range regexp.MustCompile(`href="#([^"]*)"`).FindAllStringSubmatch(string(page), -1) {
		if !strings.Contains(string(page), `id="`+link[1]+`"`) {
			t.Errorf("a link leads to %s, which is not there", link[1])
		}
	}
}

func TestEveryPictureIsShown(t *testing.T) {
	readme, err := os.ReadFile("../README.md")
	if err != nil {
		t.Fatal(err)
	}
	text := string(readme)
	for _, page := range Pages() {
		text += page.Markdown
	}
	pictures, _ := fs.Glob(files, "images/*")
	for _, name := range pictures {
		if !strings.Contains(text, name+")") {
			t.Errorf("no page shows %s", name)
		}
	}
}
