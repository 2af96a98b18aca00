package atlas

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

func words(name string) []string {
	return strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

var sideWords = map[string]string{"l": left, "lh": left, "left": left, "r": right, "rh": right, "right": right}

// sideWord returns which of the words gives the hemisphere, or -1. A lone L or
// R counts at either end, or before a bracketed explanation as CONN writes it.
func sideWord(name string, parts []string) int {
	if len(parts) < 2 {
		return -1
	}
	head, _, _ := strings.Cut(name, "(")
	for _, at := range []int{0, len(parts) - 1, min(len(words(head)), len(parts)) - 1} {
		if at >= 0 && sideWords[parts[at]] != "" {
			return at
		}
	}
	if at := slices.IndexFunc(parts, func(word string) bool { return len(word) > 1 && sideWords[word] != "" }); at >= 0 {
		return at
	}
	// Brainnetome's SFG_L_7_1, and L_V1_ROI's cousin V1_L_ROI.
	return slices.IndexFunc(parts, func(word string) bool { return sideWords[word] != "" })
}

// sideOfName returns the hemisphere that a name gives, or "".
func sideOfName(name string) string {
	parts := words(name)
	if at := sideWord(name, parts); at >= 0 {
		return sideWords[parts[at]]
	}
	return ""
}

// key is the same for every spelling of a region: L_V1, Left_V1, L_V1_ROI,
// ctx-lh-V1, and V1 with the hemisphere given apart.
func key(r Region) string {
	parts, side := words(r.Name), r.Hemisphere
	if len(parts) == 0 {
		return ""
	}
	if len(parts) > 1 && parts[len(parts)-1] == "roi" {
		parts = parts[:len(parts)-1]
	}
	if len(parts) > 1 && parts[0] == "ctx" {
		parts = parts[1:]
	}
	if at := sideWord(r.Name, parts); at >= 0 {
		side = sideWords[parts[at]]
		parts = slices.Delete(parts, at, at+1)
	}
	joined := ""
	for _, part := range parts {
		// Vis_1_1 is not Vis_11.
		if joined != "" && unicode.IsDigit(rune(joined[len(joined)-1])) && unicode.IsDigit(rune(part[0])) {
			joined += "_"
		}
		joined += part
	}
	return side + ":" + joined
}

var (
	placeholder = regexp.MustCompile(`(?i)^(|-|(#|v|x|var|region|roi|node|parcel|label|column)?[ _.]?\d+)$`)
	background  = regexp.MustCompile(`(?i)^(\?+|(.*[-_.+ ])?(unknown|background|medial.?wall|corpuscallosum)(.?roi|.?[lr]h?)?|none|clear label)$`)
	deep        = regexp.MustCompile(`(?i)sub.?cort|cerebel|vermis|thalam|caudate|putamen|pallid|accumb|amyg|striatum|brain.?stem|ventral.?dc|` +
		`(^|[^a-z])(hippocampus|subc|[lr]?(tha|thal|cau|caud|put|pal|hip|hippo|nac|crbl\w*))($|[^a-z])`)
	schaefer  = regexp.MustCompile(`^(?:(7|17)[Nn]etworks_)?[LR]H_([A-Za-z]+)_(?:\w+_)?\d+$`)
	yeoNumber = regexp.MustCompile(`(?i)^(7|17)networks_(\d+)$`)
	yeoInName = regexp.MustCompile(`(?i)(?:^|\D)(7|17)[-_]?networks`)
)

// isNamed is false for names that only count rows, such as "Region 7" or R's V1.
// Real areas have such names too, so ask it of a whole list.
func isNamed(r Region) bool { return !placeholder.MatchString(r.Name) }

// labelInName returns the label of a name such as #2001, or 0.
func labelInName(name string) int {
	if !placeholder.MatchString(name) {
		return 0
	}
	label, _ := strconv.Atoi(strings.TrimLeftFunc(name, func(r rune) bool { return !unicode.IsDigit(r) }))
	return label
}

// IsDeep reports whether a region's name or network says that it lies in the
// subcortex or cerebellum, and so has no place on a map of the cortex.
func (r Region) IsDeep() bool { return deep.MatchString(r.Network) || deep.MatchString(r.Name) }

// The networks of Yeo et al. 2011, in the order of their numbers.
var (
	yeo7  = []string{"Visual", "Somatomotor", "Dorsal attention", "Ventral attention", "Limbic", "Frontoparietal", "Default"}
	yeo17 = []string{
		"VisCent", "VisPeri", "SomMotA", "SomMotB", "DorsAttnA", "DorsAttnB", "SalVentAttnA", "SalVentAttnB", "LimbicA",
		"LimbicB", "ContC", "ContA", "ContB", "TempPar", "DefaultC", "DefaultA", "DefaultB",
	}
	schaefer7 = []string{"Vis", "SomMot", "DorsAttn", "SalVentAttn", "Limbic", "Cont", "Default"}
)

// yeoName returns the name of a network, from 1, of the 7 or the 17; or "".
func yeoName(networks, number int) string {
	for _, names := range [][]string{yeo7, yeo17} {
		if len(names) == networks && number >= 1 && number <= networks {
			return names[number-1]
		}
	}
	return ""
}

// networkOfName returns the network within a Schaefer name, or "".
func networkOfName(name string) string {
	found := schaefer.FindStringSubmatch(name)
	if found == nil {
		return ""
	}
	if at := slices.Index(schaefer7, found[2]); at >= 0 && found[1] != "17" {
		return yeo7[at]
	}
	if found[1] != "" || slices.Contains(yeo17, found[2]) {
		return found[2]
	}
	return ""
}

// readNames fills in the hemispheres and networks that the names give.
func readNames(regions []Region) {
	for i := range regions {
		r := &regions[i]
		r.Hemisphere, r.Network = cmp.Or(r.Hemisphere, sideOfName(r.Name)), cmp.Or(r.Network, networkOfName(r.Name))
	}
}

// schaeferOrder returns "7" or "17" if the names are Schaefer's, with how many are.
func schaeferOrder(regions []Region) (networks string, parcels int) {
	for _, r := range regions {
		if found := schaefer.FindStringSubmatch(r.Name); found != nil && found[1] != "" {
			networks, parcels = found[1], parcels+1
		}
	}
	return networks, parcels
}

// NameKey is the same for every spelling of a region's name, such as L_V1 and Left_V1.
func NameKey(name string) string { return key(Region{Name: name}) }
