package study

import "strings"

// comment is what a user wrote above a line of the study file, and after it.
// Save puts it back.
type comment struct{ Above, After string }

// readComments files each comment under the key of its line. Those that end
// the file go under "".
func readComments(text []byte) map[string]comment {
	comments := map[string]comment{}
	section, above := "", ""
	for line := range strings.Lines(string(text)) {
		code, remark := cutComment(strings.TrimSpace(line))
		key := lineKey(&section, code)
		switch {
		case key != "" && above+remark != "":
			comments[key], above = comment{above, remark}, ""
		case remark != "":
			above += remark + "\n"
		}
	}
	comments[""] = comment{Above: above}
	return comments
}

func withComments(text string, comments map[string]comment) string {
	var out strings.Builder
	section := ""
	for line := range strings.Lines(text) {
		line = strings.TrimSuffix(line, "\n")
		if key := lineKey(&section, line); key != "" {
			kept := comments[key]
			line = strings.TrimSpace(kept.Above + line + " " + kept.After)
		}
		out.WriteString(line + "\n")
	}
	return out.String() + comments[""].Above
}

// lineKey names a heading or an assignment, and keeps track of the section.
func lineKey(section *string, code string) string {
	if strings.HasPrefix(code, "[") {
		*section = strings.Trim(code, "[] ")
		return "[" + *section + "]"
	}
	if key, _, ok := strings.Cut(code, "="); ok {
		return *section + "." + strings.TrimSpace(key)
	}
	return ""
}

func cutComment(line string) (code, remark string) {
	var quote byte
	for i := 0; i < len(line); i++ {
		switch c := line[i]; {
		case c == '\\' && quote == '"':
			i++
		case c == quote:
			quote = 0
		case quote == 0 && (c == '"' || c == '\''):
			quote = c
		case quote == 0 && c == '#':
			return strings.TrimSpace(line[:i]), line[i:]
		}
	}
	return line, ""
}
