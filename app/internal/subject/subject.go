// Package subject matches the ways in which one person's ID gets written.
package subject

import (
	"regexp"
	"strings"
)

// Headings are what a column of subjects is called, the likeliest first.
var Headings = []string{
	"participant_id", "subject", "subject_id", "participant", "sub_id", "subj_id", "subj", "sub", "subjects", "participants",
	"src_subject_id", "patient_id", "id", "eid", "ptid", "pid", "subject_name", "subject_code", "scandir_id",
}

var (
	pieces = regexp.MustCompile(`\pL+|[0-9]+`)
	prefix = regexp.MustCompile(`^(participant|subject|subj|sub|id|s)([^\pL]|$)|^sub[-_]`)
)

// Key returns an ID without case, separators, leading zeros or a prefix that
// only says "subject": sub-0050772 and 50772 have the same key.
func Key(id string) string {
	id = strings.ToLower(strings.TrimSpace(id))
	id = strings.TrimSuffix(id, ".0") // a spreadsheet's whole number
	if bare := prefix.ReplaceAllString(id, "$2"); bare != "" {
		id = bare
	}
	parts := pieces.FindAllString(id, -1)
	for i, part := range parts {
		if part[0] == '0' {
			parts[i] = strings.TrimLeft(part[:len(part)-1], "0") + part[len(part)-1:]
		}
	}
	if len(parts) == 0 {
		return id
	}
	return strings.Join(parts, " ")
}

// number returns the last number in a key, or "".
func number(key string) string {
	parts := strings.Fields(key)
	for i := len(parts) - 1; i >= 0; i-- {
		if '0' <= parts[i][0] && parts[i][0] <= '9' {
			return parts[i]
		}
	}
	return ""
}

// Collision is IDs that cannot be paired one to one.
type Collision struct{ From, To []string }

// Match pairs two lists of distinct IDs: by equal text, else by Key, else a
// bare number with the ID that ends in it (51201 with UM_1_0051201). It returns
// the match of each of from that has exactly one, and the collisions.
func Match(from, to []string) (map[string]string, []Collision) {
	matched := make(map[string]string, len(from))
	exact, byKey, byNumber := map[string]bool{}, map[string][]string{}, map[string][]string{}
	for _, id := range to {
		key := Key(id)
		exact[id], byKey[key], byNumber[number(key)] = true, append(byKey[key], id), append(byNumber[number(key)], id)
	}
	var collisions []Collision
	claims := map[string][]string{}
	for _, id := range from {
		key := Key(id)
		candidates := byKey[key]
		switch {
		case exact[id]:
			candidates = []string{id}
		case candidates != nil || number(key) == "":
		case key == number(key):
			candidates = byNumber[key]
		default:
			candidates = byKey[number(key)]
		}
		if len(candidates) == 1 {
			matched[id], claims[candidates[0]] = candidates[0], append(claims[candidates[0]], id)
		} else if len(candidates) > 1 {
			collisions = append(collisions, Collision{[]string{id}, candidates})
		}
	}
	for _, id := range to {
		if len(claims[id]) < 2 {
			continue
		}
		collisions = append(collisions, Collision{claims[id], []string{id}})
		for _, claimant := range claims[id] {
			if claimant != id {
				delete(matched, claimant)
			}
		}
	}
	return matched, collisions
}
