package atlas

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
)

// loadNetworks gives each region without a network the one it overlaps most.
func (l loader) loadNetworks() {
	path := l.path(keyNetworkMap)
	if path == "" {
		return
	}
	networks, err := readParcellation(path, "", l.values.Text("yeo"))
	if err != nil {
		l.remark(Error, path, err.Error(), keyNetworkMap)
		return
	}
	l.Files = append(l.Files, networks.files...)
	names := networkNames(networks.regions)
	shares := make([]map[string]int, len(l.Regions))
	if err := l.overlap(networks, func(row int, place int32) {
		if row == unmatched || place == unmatched {
			return
		}
		if shares[row] == nil {
			shares[row] = map[string]int{}
		}
		shares[row][names[place]]++
	}); err != nil {
		l.remark(Warning, path, "it is not used: "+err.Error(), keyNetworkMap)
		return
	}
	given, kept := 0, count(l.Regions, func(r Region) bool { return r.Network != "" })
	var missed []int
	for row, share := range shares {
		switch r := &l.Regions[row]; {
		case r.Network != "":
		case r.IsDeep() || share == nil:
			missed = append(missed, row)
		default:
			r.Network = slices.MaxFunc(names, func(a, b string) int { return cmp.Compare(share[a], share[b]) })
			given++
		}
	}
	message := fmt.Sprintf("%d regions took the network that they overlap most", given)
	if kept > 0 {
		message += fmt.Sprintf("; %d kept their own", kept)
	}
	if missed != nil {
		message += fmt.Sprintf("; %d lie in none (%s)", len(missed), some(l.Regions, missed))
	}
	l.remark(Note, path, message, "")
}

// networkNames names the labels of a network map. An unnamed map with the
// labels 1 to 7, or 1 to 17, is taken for Yeo's.
func networkNames(labels []Region) []string {
	names, highest := make([]string, len(labels)), 0
	for _, r := range labels {
		highest = max(highest, r.Label)
	}
	for i, r := range labels {
		if found := yeoNumber.FindStringSubmatch(r.Name); found != nil {
			of, _ := strconv.Atoi(found[1])
			number, _ := strconv.Atoi(found[2])
			names[i] = yeoName(of, number)
		}
		names[i] = cmp.Or(names[i], r.Network, r.Name, yeoName(highest, r.Label), fmt.Sprintf("Network %d", r.Label))
	}
	return names
}

// overlap calls meet for each voxel or vertex of the regions, with the network there.
func (l loader) overlap(networks *parcellation, meet func(row int, place int32)) error {
	switch {
	case networks.onSurface():
		if l.surfaces[0] == nil {
			return errors.New("it labels the vertices of a surface, but the study names no surface")
		}
		if err := networks.fits(l.surfaces); err != nil {
			return err
		}
		for side, places := range networks.vertices {
			for vertex, row := range l.vertexRows(l.surfaces[side], side, nil)[:len(places)] {
				meet(int(row), places[vertex])
			}
		}
	case networks.volume == nil:
		return errors.New("expected a label volume or a surface's labels, found a table")
	case l.volume != nil:
		for at, place := range l.volume.places {
			if place != unmatched {
				meet(l.rows[place], networks.volume.at(l.volume.grid.World(at)))
			}
		}
	case l.vertices[0] != nil || l.vertices[1] != nil:
		for side, places := range l.vertices {
			for vertex, place := range places {
				if place != unmatched {
					meet(l.rows[place], networks.volume.at(widen(l.surfaces[side].Points[vertex])))
				}
			}
		}
	default:
		around := ball(6, 2)
		for row, r := range l.Regions {
			for _, o := range around {
				if r.Placed {
					meet(row, networks.volume.nearest(r.Centre, [][3]float64{o}, nil))
				}
			}
		}
	}
	return nil
}
