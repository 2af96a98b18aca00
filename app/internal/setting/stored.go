package setting

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
)

// SetDecoded takes a value as a TOML decoder gives it.
func (v *Values) SetDecoded(key string, decoded any) error {
	declared, err := v.section.Find(key)
	if err != nil {
		return err
	}
	switch value := decoded.(type) {
	case float64:
		return v.Set(key, plain(value))
	case string, int64, bool:
		return v.Set(key, fmt.Sprint(value))
	case []any:
		if declared.Kind == Columns {
			items := make([]string, len(value))
			for i, item := range value {
				items[i] = fmt.Sprint(item)
			}
			return v.SetList(key, items)
		}
	}
	return fmt.Errorf("%s.%s: expected %s, found %v", v.section.Name, key, declared.Expected(), decoded)
}

// TOML returns the section with the values that were given, or "" if none was.
func (v *Values) TOML() string {
	var lines strings.Builder
	for _, declared := range v.section.Settings {
		if v.IsSet(declared.Key) {
			fmt.Fprintf(&lines, "%s = %s\n", declared.Key, v.literal(declared))
		}
	}
	if lines.Len() == 0 {
		return ""
	}
	return "[" + v.section.Name + "]\n" + lines.String()
}

// JSON returns every setting that has a value, defaults included.
func (v *Values) JSON() map[string]json.RawMessage {
	all := map[string]json.RawMessage{}
	for _, declared := range v.section.Settings {
		if v.Text(declared.Key) != "" || declared.Kind == Columns {
			all[declared.Key] = json.RawMessage(v.literal(declared))
		}
	}
	return all
}

// literal spells a value so that it is both TOML and JSON.
func (v *Values) literal(declared Setting) string {
	text := v.Text(declared.Key)
	switch declared.Kind {
	case Whole, Number, Flag:
		spelled, _ := declared.canonical(text)
		return spelled
	case Columns:
		return bracket(v.List(declared.Key))
	default:
		return quote(text)
	}
}

func quote(text string) string {
	var quoted bytes.Buffer
	encoder := json.NewEncoder(&quoted)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // a string always encodes
	return strings.ReplaceAll(strings.TrimSpace(quoted.String()), "\x7f", `\u007f`)
}

func bracket(items []string) string {
	quoted := make([]string, len(items))
	for i, item := range items {
		quoted[i] = quote(item)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// spellList uses bare commas where they read back as the same list.
func spellList(items []string) string {
	if len(items) == 0 || strings.ContainsAny(strings.Join(items, ""), `,[]"'`) {
		return bracket(items)
	}
	return strings.Join(items, ",")
}

func parseList(text string) (items []string, ok bool) {
	if strings.HasPrefix(text, "[") {
		if json.Unmarshal([]byte(text), &items) == nil {
			return items, true
		}
		// A shell strips the quotes of ["a","b"].
		if text, ok = strings.CutSuffix(text[1:], "]"); !ok {
			return nil, false
		}
		items = nil
	}
	for item := range strings.SplitSeq(text, ",") {
		if item = strings.Trim(item, ` "'`); item != "" {
			items = append(items, item)
		}
	}
	return items, true
}
